package main

import (
	"context"
	"crypto/rand"
	"database/sql"
	"log"
	"net/url"
	"strings"
	"time"

	_ "github.com/jackc/pgx/v5/stdlib" // the "pgx" driver
	"github.com/minio/minio-go/v7"
	"github.com/minio/minio-go/v7/pkg/credentials"
)

// services times an installation on PostgreSQL and S3. The peer reads and writes local files.
func (b *bench) services() {
	const work = "48 MP uncompressed, on PostgreSQL and S3"
	if !b.wants(work) {
		return
	}
	if *postgres == "" || *s3Endpoint == "" {
		log.Printf("Left out, for want of -postgres and -s3: %s", work)
		return
	}
	master := b.everydayMaster()
	var times race
	for range *rounds {
		took, peak := b.processOnServices(master)
		times.ours = append(times.ours, took)
		times.peak = max(times.peak, peak)
		times.theirs = append(times.theirs, b.timeVips(*peerVips, asItIs, master))
	}
	times.row(work, b.askVersion(*peerVips, "--version"), limit{}).print()
}

func (b *bench) processOnServices(master string) (took time.Duration, megabytes float64) {
	name := "tapianbench" + strings.ToLower(rand.Text())
	database, dropDatabase := b.newDatabase(name)
	defer dropDatabase()
	storage, dropBucket := b.newBucket(name)
	defer dropBucket()
	return b.process(master, "TAPIAN_DATABASE="+database, "TAPIAN_STORAGE="+storage)
}

func (b *bench) newDatabase(name string) (location string, drop func()) {
	server := must(sql.Open("pgx", *postgres))
	var version string
	check(server.QueryRowContext(b.ctx, "SHOW server_version").Scan(&version))
	b.noteVersion("PostgreSQL " + version)
	must(server.ExecContext(b.ctx, "CREATE DATABASE "+name))

	address := must(url.Parse(*postgres))
	address.Path = "/" + name
	return address.String(), func() {
		must(server.ExecContext(context.WithoutCancel(b.ctx), "DROP DATABASE "+name+" WITH (FORCE)"))
		check(server.Close())
	}
}

func (b *bench) newBucket(name string) (location string, drop func()) {
	const region = "us-east-1"
	endpoint := must(url.Parse(*s3Endpoint))
	options := &minio.Options{Creds: credentials.NewEnvAWS(), Region: region, Secure: endpoint.Scheme == "https"}
	client := must(minio.New(endpoint.Host, options))
	check(client.MakeBucket(b.ctx, name, minio.MakeBucketOptions{}))

	return "s3://" + name + "?region=" + region + "&endpoint=" + *s3Endpoint, func() {
		ctx := context.WithoutCancel(b.ctx)
		for object := range client.ListObjects(ctx, name, minio.ListObjectsOptions{Recursive: true}) {
			check(object.Err)
			check(client.RemoveObject(ctx, name, object.Key, minio.RemoveObjectOptions{}))
		}
		check(client.RemoveBucket(ctx, name))
	}
}
