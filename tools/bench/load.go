package main

import (
	"fmt"
	"os"
	"strings"
	"time"
)

// The loads, as Lua expressions for wrk. Regions start at random pixels, so no two are alike.
var (
	randomTile = fmt.Sprintf(`512 * math.random(0, %d) .. "," .. 512 * math.random(0, %d) .. ",512,512/512,512"`,
		largeWidth/512-1, largeHeight/512-1)
	randomRegion = fmt.Sprintf(`math.random(0, %d) .. "," .. math.random(0, %d) .. ",3000,2000/1200,"`,
		largeWidth-3000, largeHeight-2000)
)

const wrkScript = `
math.randomseed(%d)
function request() return wrk.format("GET", "%s/" .. %s .. "/0/default.jpg") end
function done(summary, latency)
  local e = summary.errors
  local failed = e.status + e.timeout + e.connect + e.read + e.write
  print("result", summary.requests / summary.duration * 1e6, latency:percentile(99) / 1e3, failed)
end`

// load is requests for one image of a server.
type load struct{ url, image, expression string }

// apply runs wrk with 16 connections, and returns requests a second and the 99th percentile in milliseconds.
func (b *bench) apply(l load, seconds int) (rate, p99 float64) {
	b.loads++
	script := must(os.CreateTemp(b.folder, "load-*.lua"))
	defer os.Remove(script.Name())
	must(fmt.Fprintf(script, wrkScript, b.loads, l.image, l.expression))
	check(script.Close())

	b.askVersion("wrk", "--version")
	output := b.run("wrk", "-t1", "-c16", fmt.Sprintf("-d%ds", seconds), "--timeout", "10s", "-s", script.Name(), l.url)
	_, result, _ := strings.Cut(output, "result")
	var failed int
	must(fmt.Sscan(result, &rate, &p99, &failed))
	if failed > 0 {
		panic("requests failed:\n" + output)
	}
	time.Sleep(500 * time.Millisecond) // for work that is still queued
	return rate, p99
}
