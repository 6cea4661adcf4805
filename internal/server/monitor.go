package server

import (
	"context"
	"log/slog"
	"net/http"
	"sync/atomic"

	"github.com/prometheus/client_golang/prometheus"
	"github.com/prometheus/client_golang/prometheus/collectors"
	"github.com/prometheus/client_golang/prometheus/promhttp"

	"tapian/internal/app"
	"tapian/internal/web"
	"tapian/metadata"
)

// Monitor is the handler for /healthz, /readyz and /metrics.
type Monitor struct {
	*http.ServeMux
	app      *app.App
	requests *prometheus.HistogramVec
	// awaitsIndex is set in a process that serves searches, until its index is built.
	awaitsIndex atomic.Bool
}

// NewMonitor makes the handler.
func NewMonitor(a *app.App) *Monitor {
	requests := prometheus.NewHistogramVec(prometheus.HistogramOpts{
		Name:    "tapian_request_duration_seconds",
		Help:    "The time taken to answer requests.",
		Buckets: []float64{.005, .025, .1, .5, 2, 10, 60},
	}, []string{"area", "code"})
	registry := prometheus.NewRegistry()
	registry.MustRegister(
		requests,
		installation{App: a},
		collectors.NewGoCollector(),
		collectors.NewProcessCollector(collectors.ProcessCollectorOpts{}),
		collectors.NewDBStatsCollector(a.Catalogue.DB().DB, "catalogue"),
	)

	m := &Monitor{ServeMux: http.NewServeMux(), app: a, requests: requests}
	for path, handler := range map[string]http.HandlerFunc{
		"/healthz": healthy,
		"/readyz":  m.ready,
		"/metrics": promhttp.HandlerFor(registry, promhttp.HandlerOpts{}).ServeHTTP,
	} {
		m.HandleFunc("GET "+path, func(w http.ResponseWriter, r *http.Request) {
			w.Header().Set("Cache-Control", "no-store")
			handler(w, r)
		})
	}
	return m
}

// measured counts a handler's requests. Its response writer keeps sendfile.
func (m *Monitor) measured(area string, handler http.Handler) http.Handler {
	return promhttp.InstrumentHandlerDuration(m.requests.MustCurryWith(prometheus.Labels{"area": area}), handler)
}

func healthy(w http.ResponseWriter, _ *http.Request) {
	web.Send(w, http.StatusOK, "text/plain; charset=utf-8", []byte("ok\n"))
}

func (m *Monitor) ready(w http.ResponseWriter, r *http.Request) {
	if err := m.app.Ready(r.Context()); err != nil {
		web.Problem(w, r, err)
		return
	}
	if err := m.awaitIndex(r.Context()); err != nil {
		web.Problem(w, r, err)
		return
	}
	healthy(w, r)
}

// awaitIndex waits a moment for the first search, which returns once the index is built.
func (m *Monitor) awaitIndex(ctx context.Context) error {
	if !m.awaitsIndex.Load() {
		return nil
	}
	ctx, cancel := context.WithTimeout(ctx, app.ProbeLimit)
	defer cancel()
	_, err := m.app.Catalogue.Search(ctx, metadata.Viewer{}, metadata.Query{Limit: 1})
	if err != nil && ctx.Err() != nil {
		return metadata.Errorf(metadata.Unavailable, "", "The search index is still being built. Try again shortly.")
	}
	if err != nil {
		return err
	}
	m.awaitsIndex.Store(false)
	return nil
}

// installation collects what is the same in every process.
type installation struct{ *app.App }

// Describe names nothing, since the counts are left out while the database is away.
func (installation) Describe(chan<- *prometheus.Desc) {}

func (i installation) Collect(metrics chan<- prometheus.Metric) {
	gauge := func(name, help string, value int) {
		description := prometheus.NewDesc(name, help, nil, nil)
		metrics <- prometheus.MustNewConstMetric(description, prometheus.GaugeValue, float64(value))
	}

	storageCtx, cancel := context.WithTimeout(context.Background(), app.ProbeLimit)
	defer cancel()
	gauge("tapian_storage_up", "Whether the storage can be reached.", upUnless(i.Store.Check(storageCtx)))

	ctx, cancel := context.WithTimeout(context.Background(), app.ProbeLimit)
	defer cancel()
	health, err := i.Catalogue.Health(ctx)
	gauge("tapian_database_up", "Whether the database answers.", upUnless(err))
	if err != nil {
		slog.Warn("could not count for the metrics", "error", err)
		return
	}
	gauge("tapian_images_queued", "Images that wait for a worker or are being processed.", health.QueuedImages)
	gauge("tapian_images_failed", "Images whose processing failed.", health.FailedImages)
	gauge("tapian_masters_faulty", "Masters that were damaged or missing at their last check.", health.FaultyMasters)
	gauge("tapian_masters_archived", "Masters that were last seen in an archive tier.", health.ArchivedMasters)
	gauge("tapian_masters_restoring", "Archived masters whose restore is awaited.", health.RestoringMasters)
	gauge("tapian_masters_unchecked", "Masters that were never checked.", health.UncheckedMasters)
}

// upUnless is the value of a gauge that says whether something is up.
func upUnless(err error) int {
	if err != nil {
		return 0
	}
	return 1
}
