package main

import (
	"archive/zip"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"runtime"
	"slices"
	"strings"
	"time"
)

// The loads, as Lua expressions for wrk. Regions start at random pixels, so no two are alike.
var (
	randomTile   = fmt.Sprintf(`512 * math.random(0, %d) .. "," .. 512 * math.random(0, %d) .. ",512,512/512,512"`, masterWidth/512-1, masterHeight/512-1)
	randomRegion = fmt.Sprintf(`math.random(0, %d) .. "," .. math.random(0, %d) .. ",3000,2000/1200,"`, masterWidth-3000, masterHeight-2000)
)

const script = `
math.randomseed(%d)
function request() return wrk.format("GET", "%s/" .. %s .. "/0/default.jpg") end
function done(summary, latency)
  local e = summary.errors
  print("result", summary.requests / summary.duration * 1e6, latency:percentile(99) / 1e3, e.status + e.timeout + e.connect + e.read + e.write)
end`

var seed int

// load runs wrk with 16 connections, and returns requests a second and the 99th percentile in milliseconds.
func (b *bench) load(url, service, expression string, duration int) (rate, p99 float64) {
	seed++
	check(os.WriteFile(b.path("load.lua"), fmt.Appendf(nil, script, seed, service, expression), 0o600))
	output := b.run("wrk", "-t1", "-c16", fmt.Sprintf("-d%ds", duration), "--timeout", "10s", "-s", "load.lua", url)
	_, result, _ := strings.Cut(output, "result")
	var failed int
	if must(fmt.Sscan(result, &rate, &p99, &failed)); failed > 0 {
		panic("requests failed:\n" + output)
	}
	time.Sleep(500 * time.Millisecond) // for work that is still queued
	return rate, p99
}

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
      include /etc/nginx/fastcgi_params; fastcgi_buffers 64 16k; fastcgi_pass iip;
    }
  }
}`

// startPeers has nginx serve Tapian's own pyramid unzipped, and pass /iip/ to an IIPImage for each core.
func (b *bench) startPeers(t *tapian) (url string, stop func()) {
	root := must(os.MkdirTemp(b.folder, "nginx-"))
	check(os.Chmod(root, 0o755))
	archive := must(zip.OpenReader(must(filepath.Glob(t.data + "/objects/pyramids/I0001/*.zip"))[0]))
	defer archive.Close()
	for _, file := range archive.File {
		content := make([]byte, file.UncompressedSize64)
		must(io.ReadFull(must(file.Open()), content))
		check(os.MkdirAll(filepath.Dir(filepath.Join(root, file.Name)), 0o755))
		check(os.WriteFile(filepath.Join(root, file.Name), content, 0o644))
	}
	b.once("pyramid.tif", func(output string) { b.run(tiffsave(b.plainMaster(), output)...) })

	var stops []func()
	var upstream strings.Builder
	for range runtime.NumCPU() {
		address := b.freeAddress()
		iip := b.command("/usr/lib/iipimage-server/iipsrv.fcgi", "--bind", address)
		iip.Env = []string{"FILESYSTEM_PREFIX=" + b.folder + "/", "JPEG_QUALITY=85", "VERBOSITY=0", "OMP_NUM_THREADS=1"}
		stops = append(stops, b.start(iip, address))
		fmt.Fprintf(&upstream, "server %s; ", address)
	}
	address := b.freeAddress()
	check(os.WriteFile(root+"/nginx.conf", fmt.Appendf(nil, nginxSettings, root, address, upstream.String()), 0o600))
	stops = append(stops, b.start(b.command("/usr/sbin/nginx", "-c", root+"/nginx.conf"), address))
	b.run("sync")
	return "http://" + address, func() {
		for _, stop := range stops {
			stop()
		}
		check(os.RemoveAll(root))
	}
}

func (b *bench) serve() {
	t := b.startTapian()
	defer t.stop()
	t.await(t.upload(b.plainMaster()))
	peers, stop := b.startPeers(t)
	defer stop()
	rates := map[string][]float64{}
	for range *rounds {
		for _, l := range []struct{ name, url, service, expression string }{
			{"tiles", t.url, "/iiif/3/I0001", randomTile}, {"nginx", peers, "/I0001", randomTile}, {"iip tiles", peers, "/iip/pyramid.tif", randomTile},
			{"regions", t.url, "/iiif/3/I0001", randomRegion}, {"iip regions", peers, "/iip/pyramid.tif", randomRegion},
		} {
			rate, _ := b.load(l.url, l.service, l.expression, *seconds)
			rates[l.name] = append(rates[l.name], rate)
		}
	}
	compare := func(work, ours, peer, peerName string, least float64) {
		ratio := median(rates[ours]) / median(rates[peer])
		row(work, fmt.Sprintf("%.0f/s", median(rates[ours])), fmt.Sprintf("%s %.0f/s", peerName, median(rates[peer])), fmt.Sprintf("%.2f", ratio), fmt.Sprint("≥ ", least), ratio >= least)
	}
	compare("Random stored tiles", "tiles", "nginx", "nginx", 0.5)
	compare("The same", "tiles", "iip tiles", "IIPImage", 20)
	compare("Uncached 3000 × 2000 regions at 1200 px", "regions", "iip regions", "IIPImage", 1)
}

func (b *bench) busy() {
	for _, c := range []struct {
		work, master string
		environment  []string
	}{
		{"Tiles while a 16-bit master is processed, p99", b.deepMaster(), nil},
		{"The same without libjpeg-turbo", b.deepMaster(), []string{withoutTurbo}},
	} {
		t := b.startTapian(c.environment...)
		defer t.stop()
		t.await(t.upload(b.plainMaster()))
		_, idle := b.load(t.url, "/iiif/3/I0001", randomTile, 2)
		var worst []float64
		for id := t.upload(c.master); ; {
			_, p99 := b.load(t.url, "/iiif/3/I0001", randomTile, 2)
			if worst = append(worst, p99); t.isReady(id) {
				break
			}
		}
		row(c.work, fmt.Sprintf("%.0f ms", slices.Max(worst)), fmt.Sprintf("itself idle, %.1f ms", idle), "", "< 50 ms", slices.Max(worst) < 50)
	}
}
