package main

import (
	"archive/zip"
	"fmt"
	"io"
	"net/http"
	"os"
	"path/filepath"
	"runtime"
	"strings"
)

const nginx = "/usr/sbin/nginx"

const nginxSettings = `
daemon off; worker_processes auto; pid %[1]s/nginx.pid; error_log stderr; events {}
http {
  access_log off; sendfile on; tcp_nopush on; keepalive_requests 1000000; default_type image/jpeg;
  client_body_temp_path %[1]s; fastcgi_temp_path %[1]s; proxy_temp_path %[1]s; uwsgi_temp_path %[1]s; scgi_temp_path %[1]s;
  upstream iip { least_conn; %[3]s }
  server {
    listen %[2]s; root %[1]s;
    location /iip/ {
      rewrite ^/iip/(.*)$ /iip?IIIF=$1 break;
      include /etc/nginx/fastcgi_params; fastcgi_buffers 64 16k; fastcgi_pass_header Server; fastcgi_pass iip;
    }
  }
}`

// peerPyramid is where the peers serve the pyramid that vips made of the large master.
const peerPyramid = "/iip/pyramid.tif"

// startPeers has nginx serve Tapian's own pyramid unzipped, and pass /iip/ to an IIPImage for each core.
func (b *bench) startPeers(t *tapian) (url string, stop func()) {
	root := must(os.MkdirTemp(b.folder, "nginx-"))
	check(os.Chmod(root, 0o755))
	unzip(must(filepath.Glob(t.data + "/objects/pyramids/I0001/*.zip"))[0], root)
	b.once("pyramid.tif", func(output string) {
		b.run(append([]string{*peerVips}, asItIs(b.largeMaster(), output)...)...)
	})

	var stops []func()
	var upstream strings.Builder
	for range runtime.NumCPU() {
		address := b.freeAddress()
		iip := b.command(*peerIIP, "--bind", address)
		iip.Env = []string{"FILESYSTEM_PREFIX=" + b.folder + "/", "JPEG_QUALITY=85", "VERBOSITY=0", "OMP_NUM_THREADS=1"}
		stops = append(stops, b.start(iip, address))
		fmt.Fprintf(&upstream, "server %s; ", address)
	}
	address := b.freeAddress()
	settings := root + "/nginx.conf"
	check(os.WriteFile(settings, fmt.Appendf(nil, nginxSettings, root, address, upstream.String()), 0o600))
	stops = append(stops, b.start(b.command(nginx, "-c", settings), address))
	b.settle()
	return "http://" + address, func() {
		for _, stop := range stops {
			stop()
		}
		check(os.RemoveAll(root))
	}
}

// serverName is the name and version that the program which answers an address gives itself.
func (b *bench) serverName(url string) string {
	response, err := http.DefaultClient.Do(must(http.NewRequestWithContext(b.ctx, "GET", url, nil)))
	check(err)
	check(response.Body.Close())
	return b.noteVersion(response.Header.Get("Server"))
}

func unzip(name, folder string) {
	archive := must(zip.OpenReader(name))
	defer archive.Close()
	for _, file := range archive.File {
		content := make([]byte, file.UncompressedSize64)
		must(io.ReadFull(must(file.Open()), content))
		path := filepath.Join(folder, file.Name)
		check(os.MkdirAll(filepath.Dir(path), 0o755))
		check(os.WriteFile(path, content, 0o644))
	}
}
