// Package faults has only tests. They run the built program as separate processes,
// and kill, starve and cut off those and the services that they depend on.
package faults
