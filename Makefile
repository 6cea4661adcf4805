LIBRARIES := internal/pages/static/lib
PREFIX ?= /usr/local

.PHONY: build libraries peers install dist demo test mutants faults lint bench record-release clean

build: libraries
	CGO_ENABLED=0 go build -trimpath -ldflags "-X main.commit=$$(packaging/commit)" -o bin/tapian ./cmd/tapian

libraries: $(LIBRARIES)/.installed

# The programs of other projects that tests run against.
peers: $(patsubst %/package.json,%/node_modules/.package-lock.json,$(wildcard tools/peers/*/package.json))

tools/peers/%/node_modules/.package-lock.json: tools/peers/%/package-lock.json
	npm ci --ignore-scripts --no-audit --no-fund --prefix tools/peers/$*

install: build
	install -d "$(DESTDIR)$(PREFIX)/bin"
	install bin/tapian "$(DESTDIR)$(PREFIX)/bin"

# Needs Debian's zip, dpkg and unicode-data.
dist: libraries
	packaging/dist

demo: build
	bin/tapian demo

test: libraries
	go run gotest.tools/gotestsum@v1.13.0 --format-hide-empty-pkg $(TEST_REPORT_FLAGS) -- -timeout 25m $(GO_TEST_FLAGS) ./...

mutants: libraries
	go run ./tools/mutants

faults: libraries
	go test ./internal/faults -count 1 -timeout 60m -v -run TestKilledAtRandom -args -kills $(or $(KILLS),100) -seed $(or $(SEED),1)

# Needs golangci-lint on PATH, which runs go vet too.
lint: libraries
	golangci-lint run
	npx eslint .
	npx tsc --checkJs

bench: build
	go run ./tools/bench $(addprefix -make-master ,$(wildcard ../shared/bench/make-master)) $(BENCH_FLAGS)

# Records what the commit that is checked out makes public. The tests then hold every later commit to it.
record-release:
	@test -z "$$(git status --porcelain)" || { echo "The tree differs from its commit. Commit or remove the changes first." >&2; exit 1; }
	go test ./internal/promises ./cmd/tapian -count 1 -run '^TestReleased' -args -record "$$(git rev-parse --short=7 HEAD)"

$(LIBRARIES)/.installed: package.json package-lock.json Makefile
	npm ci --include=dev
	rm -rf $(LIBRARIES)
	mkdir -p $(LIBRARIES)
	cp node_modules/openseadragon/build/openseadragon/openseadragon.min.js node_modules/tus-js-client/dist/tus.min.js $(LIBRARIES)
	touch $@

clean:
	rm -rf bin dist node_modules tools/peers/*/node_modules $(LIBRARIES)
