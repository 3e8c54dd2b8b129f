# WITHOUT cuts capabilities from the build: make build WITHOUT=web_chat,tickets
WITHOUT ?=
VERSION ?= $(shell git describe --tags --always --dirty 2>/dev/null)
LDFLAGS = -s -w -X main.version=$(VERSION) -X main.without=$(WITHOUT)

export CGO_ENABLED = 0
PLATFORMS ?= linux/amd64 linux/arm64 darwin/amd64 darwin/arm64 windows/amd64

.PHONY: run demo build build-node dist generate screenshots bench bench-node check test test-race test-e2e test-nodes test-clients test-tools lint

run: build
	bin/stile serve

demo: build
	bin/stile demo

build:
	go build -trimpath -ldflags '$(LDFLAGS)' -o bin/stile ./cmd/stile
	@bin/stile version

build-node:
	go build -trimpath -ldflags '$(LDFLAGS)' -o bin/stile-node ./cmd/stile-node
	@bin/stile-node --version

dist:
	VERSION='$(or $(VERSION),dev)' LDFLAGS='$(LDFLAGS)' PLATFORMS='$(PLATFORMS)' .ci/dist

generate: node_modules
	go tool templ generate -log-level warn -path views
	node static/src/build.mjs
	node models/listprice/generate.mjs
	node_modules/.bin/tailwindcss --silent --minify --input static/src/app.css --output static/app.css

screenshots: test-tools
	STILE_SCREENSHOTS='$(CURDIR)/docs/images' go test -count 1 -run PosesForTheManual ./e2e

# Compiling takes longer than testing, so the checks give the compiler memory, leave out debug data and do not optimise the largest libraries.
LARGE = github.com/stripe github.com/openai github.com/anthropics github.com/xuri github.com/mxschmitt github.com/getkin
QUICK = -gcflags=all=-dwarf=false $(foreach owner,$(LARGE),'-gcflags=$(owner)/...=-dwarf=false -N -l')
CHECKS = check generate screenshots test-race test-e2e test-nodes test-clients lint bin/golangci-lint
$(CHECKS): export GOFLAGS := $(GOFLAGS) $(QUICK)
$(CHECKS): export GOGC = 400
$(CHECKS): export GOMEMLIMIT = 3GiB
GO_TEST = go test -vet=off -exec 'env -u GOGC -u GOMEMLIMIT' -timeout 15m
SOURCE = cmd handlers internal models static views
PACKAGES = $(SOURCE:%=./%/...)

# The quick loop: no browser, no race detector and no linter, so it does not replace .ci/run.
check: test-tools
	gofmt -l -w $(SOURCE) e2e
	go vet -tags clients ./...
	$(GO_TEST) $(PACKAGES) ./e2e/extension ./e2e/sweep

# The tests of nodes need a network namespace, which only Linux has.
test: test-race test-e2e $(if $(filter Linux,$(shell uname)),test-nodes)

# SQLite itself is translated C, which the race detector would slow tenfold.
# What links the proxy core is left to test-e2e, so that the core is not compiled once more.
test-race: test-tools
	CGO_ENABLED=1 $(GO_TEST) -race -gcflags='modernc.org/...=-dwarf=false -race=false' \
		$$(go list $(PACKAGES) | grep -Ev '/(stile-node|noded|noded/xray)$$')

# These drive the real binary, or send one request at a time.
test-e2e: test-tools
	$(GO_TEST) ./internal/noded ./e2e/...

# stile-node and real proxy clients, cut off from the network. The build fetches what the test cannot once it is in there.
NODE_PROGRAMS = ./cmd/stile ./cmd/stile-node github.com/xtls/xray-core/main
# These tests mostly wait, so more run at once than a small machine has cores.
NODE_TEST = go test -vet=off -count 1 -parallel 6 -tags clients -exec '$(CURDIR)/e2e/isolate' -timeout 15m ./e2e/nodes
test-nodes: test-tools
	go build $(NODE_PROGRAMS)
	$(NODE_TEST) $(FLAGS)

bench-node: test-tools
	go build $(NODE_PROGRAMS)
	$(NODE_TEST) -run '^$$' -bench '$(or $(BENCH),.)' -benchtime 1x $(FLAGS)

# Real coding agents, cut off in the same way.
test-clients: e2e/clients/node_modules
	go build -o /dev/null ./cmd/stile
	go test -vet=off -count 1 -tags clients -exec '$(CURDIR)/e2e/isolate' -timeout 15m ./e2e/clients $(FLAGS)

# BENCH picks lines by name, and FLAGS go to the relay's: make bench BENCH=Calls FLAGS='-rounds 3'
bench:
	go test -run '^$$' -bench '$(or $(BENCH),.)' -benchtime 1x -timeout 1h ./e2e/bench $(FLAGS)
	go test -p 1 -run '^$$' -bench '$(if $(BENCH),$(filter Scale%,$(BENCH)),Scale)' -timeout 1h ./handlers/...

test-tools:
	@.ci/test-tools
	@$(MAKE) -s node_modules

lint: bin/golangci-lint
	go vet $(PACKAGES)
	bin/golangci-lint run

bin/golangci-lint:
	GOBIN='$(CURDIR)/bin' go install -ldflags '-s -w' github.com/golangci/golangci-lint/v2/cmd/golangci-lint@v2.15.0

node_modules: | package-lock.json
	npm ci --no-audit --no-fund

e2e/clients/node_modules: e2e/clients/package-lock.json
	cd e2e/clients && npm ci --no-audit --no-fund
