package api

import (
	"strconv"
	"strings"

	"github.com/gin-gonic/gin"

	"tapian/internal/web"
)

const (
	// anyVersion tells the catalogue not to check a record's version.
	anyVersion = 0
	// impossibleVersion matches no record, so the catalogue refuses the change as stale.
	impossibleVersion = -1
)

// expectedVersion returns the version of a record that the If-Match header asks for.
func expectedVersion(c *gin.Context) int64 {
	tag := strings.TrimSpace(c.GetHeader("If-Match"))
	if tag == "" || tag == "*" {
		return anyVersion
	}

	// A proxy that compresses marks the tag as weak.
	tag = strings.TrimPrefix(tag, "W/")
	version, err := strconv.ParseInt(strings.Trim(tag, `"`), 10, 64)
	if err != nil || version <= 0 {
		return impossibleVersion
	}
	return version
}

// readStruct reads a request's JSON object into a struct.
func readStruct(c *gin.Context, target any) error { return web.ReadStruct(c.Request.Body, target) }
