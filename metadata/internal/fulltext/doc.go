// Package fulltext is an in-memory full-text index with facets, for Chinese text that has no word boundaries.
//
// Each document is kept as UTF-16 (package packed), in the forms that it was written in, beside a fixed-size signature of
// its characters, pairs and syllables (signature.go). Signatures rule out most documents, 64 at a time, and scanning the
// rest decides. Only the scan affects a result, and it reads only what the searcher may see. There are no postings, so
// a document is replaced in place and nothing needs compacting.
//
// A query is parsed into clauses of terms (syntax.go). A term has a pattern for each way to spell it (term.go), and
// each character of a pattern has all of its variant forms (pattern.go). Snippets are found by the same patterns.
package fulltext
