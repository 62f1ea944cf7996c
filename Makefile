# Run `make help` for the targets. With CGO_ENABLED=0, the program is built
# without sound card support and needs nothing but Go.

LINT_VERSION := v2.15.0
LINT         := $(or $(XDG_CACHE_HOME),$(HOME)/.cache)/vibfx/golangci-lint-$(LINT_VERSION)/golangci-lint
PKGS         ?= ./...
TARGETS      := darwin/amd64 darwin/arm64 linux/amd64 linux/arm64 windows/amd64 windows/arm64

# The packages in which goroutines share memory, and the flag without which
# the race detector stops inside the PortAudio binding.
CONCURRENT := $(wildcard ./effect ./control ./internal/device ./internal/panel ./internal/plugin)
RACE       := -race -gcflags=github.com/gordonklaus/portaudio=-d=checkptr=0

AUDIO := $(if $(filter 0,$(CGO_ENABLED)),,audio)

.PHONY: build demo test lint cross docs clean help

build: ## build ./vibfx
	@scripts/need $(AUDIO)
	go build -o vibfx ./cmd/vibfx

demo: ## build, then write a phrase as sung, stripped and replaced into demo/
	@scripts/need $(AUDIO) || { echo "Building without sound card support." >&2; export CGO_ENABLED=0; }; \
		go build -o vibfx ./cmd/vibfx
	./vibfx demo

test: ## run all tests, then the race detector, then the vector kernels on arm64
	@scripts/need audio plugin test || echo "Going on: tests that lack a tool will be skipped." >&2
	go test ./...
	go test $(RACE) -short $(CONCURRENT)
	@if command -v qemu-aarch64 >/dev/null && [ "$$(go env GOARCH)" != arm64 ]; then set -x; \
		CGO_ENABLED=0 GOARCH=arm64 go test -exec qemu-aarch64 ./internal/dsp; fi

lint: $(LINT) ## run go vet and golangci-lint; PKGS=./effect narrows them
	@scripts/need audio plugin
	go vet -tags lv2 $(PKGS)
	$(LINT) run $(PKGS)

$(LINT):
	@echo "Building golangci-lint $(LINT_VERSION) into $(@D); this is done once."
	CGO_ENABLED=0 GOBIN=$(@D) go install github.com/golangci/golangci-lint/v2/cmd/golangci-lint@$(LINT_VERSION)

cross: ## check that the build without cgo compiles for every system
	for t in $(TARGETS); do CGO_ENABLED=0 GOOS=$${t%/*} GOARCH=$${t#*/} go build -trimpath ./... || exit; done

docs: ## bring the table in docs/parameters.md up to date
	CGO_ENABLED=0 go test ./cmd/vibfx -run TestParameterPageIsCurrent -update-docs

clean: ## remove what was built
	rm -rf vibfx dist demo

help: ## list these targets
	@sed -n 's/^\([a-z]*\):.*## /\1:/p' Makefile | awk -F: '{ printf "make %-10s %s\n", $$1, $$2 }'
