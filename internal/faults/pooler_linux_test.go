package faults

import (
	"cmp"
	"fmt"
	"net"
	"net/url"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"tapian/internal/testenv"
	"tapian/internal/testsite"
)

// behindPgBouncer runs PgBouncer in transaction mode before a database, and returns the address that leads through it.
func behindPgBouncer(t *testing.T, database string) string {
	// Debian keeps it where only root's PATH leads.
	pgbouncer := "/usr/sbin/pgbouncer"
	if _, err := os.Stat(pgbouncer); err != nil {
		pgbouncer = testenv.Tool(t, "pgbouncer", "pgbouncer")
	}
	target, err := url.Parse(database)
	testsite.Must(t, err)
	server := fmt.Sprintf("host=%s port=%s user=%s dbname=%s",
		target.Hostname(), cmp.Or(target.Port(), "5432"), target.User.Username(), strings.TrimPrefix(target.Path, "/"))
	if password, has := target.User.Password(); has {
		server += " password=" + password
	}

	address := freeAddress(t)
	host, port, _ := net.SplitHostPort(address)
	// With few sessions that are taken in turn, a client seldom meets the same one twice.
	settings := fmt.Sprintf("[databases]\ntapian = %s\n[pgbouncer]\nlisten_addr = %s\nlisten_port = %s\nunix_socket_dir =\n"+
		"auth_type = any\npool_mode = transaction\ndefault_pool_size = 3\nserver_round_robin = 1\n", server, host, port)
	// PgBouncer refuses to run as root.
	if os.Geteuid() == 0 {
		settings += "user = nobody\n"
	}
	file := filepath.Join(t.TempDir(), "pgbouncer.ini")
	testsite.Must(t, os.WriteFile(file, []byte(settings), 0o600))
	newProcess(t, address, pgbouncer, file).start()
	return "postgres://tapian@" + address + "/tapian"
}

func TestBehindPgBouncer(t *testing.T) {
	t.Parallel()
	in := remote(t, behindPgBouncer(t, testenv.Postgres(t)), testenv.S3(t).Location())

	// All find the database empty, and migrate it.
	processes := []*process{in.server("--workers", "0"), in.worker(), in.worker()}
	for _, p := range processes {
		p.launch()
	}
	for _, p := range processes {
		p.listening()
	}
	site := in.withAdmin().site(processes[0])

	site.Admin.Send("POST", "/import", "登錄號,題名,資料庫類別,使用限制\n001,曹全碑,han-stone,open\n002,張遷碑,han-stone,open").Want(200)
	content := master(seeded(0), 600, 600, 0)
	whole(t, site, site.Admin.Upload("a.tif", content, "rubbing", "001").Want(202).JSON().ID(), content)
	site.Public.Get("/api/v1/rubbings?q=caoquan").Want(200, `"total":1`, "曹全碑")
	batch := site.AwaitBatch(site.Admin.Send("POST", "/batches", `{"kind":"rubbings","ids":["R0002"],"action":"restrict"}`))
	testenv.Equal(t, "the batch", batch["status"], "done")
	testenv.Equal(t, "the backup", in.run("backup", t.TempDir()), "Backed up the catalogue, and copied 1 of its 1 masters.\n")

	for _, p := range processes {
		if log := p.log(); strings.Contains(log, `"level":"WARN"`) || strings.Contains(log, `"level":"ERROR"`) {
			t.Errorf("%v complained: %s", p.args, log)
		}
	}
}
