package server

import (
	"github.com/gin-gonic/gin"
	"github.com/prometheus/client_golang/prometheus"
	"github.com/prometheus/client_golang/prometheus/collectors"
	"github.com/prometheus/client_golang/prometheus/promhttp"

	"tapian/internal/web"
)

func (s *Server) metrics(c *gin.Context) {
	health, err := s.site.Catalogue.Health(c.Request.Context())
	if err != nil {
		web.Problem(c.Writer, c.Request, err)
		return
	}
	registry := prometheus.NewRegistry()
	registry.MustRegister(collectors.NewGoCollector(), collectors.NewProcessCollector(collectors.ProcessCollectorOpts{}))
	gauge := func(name, help string, value int) {
		registry.MustRegister(prometheus.NewGaugeFunc(prometheus.GaugeOpts{Name: name, Help: help}, func() float64 { return float64(value) }))
	}
	gauge("tapian_images_queued", "Images that wait for a worker or are being processed.", health.QueuedImages)
	gauge("tapian_images_failed", "Images whose processing failed.", health.FailedImages)
	gauge("tapian_masters_faulty", "Masters that were damaged or missing at their last check.", health.FaultyMasters)
	gauge("tapian_masters_unchecked", "Masters that were never checked.", health.UncheckedMasters)
	c.Header("Cache-Control", "no-store")

	promhttp.HandlerFor(registry, promhttp.HandlerOpts{}).ServeHTTP(c.Writer, c.Request)
}
