# Run `make help` for the targets. With CGO_ENABLED=0, the program is built
# without sound card support and needs nothing but Go.

PREFIX  ?= /usr/local
LV2DIR  ?= $(PREFIX)/lib/lv2
VST3DIR ?= $(PREFIX)/lib/vst3
CLAPDIR ?= $(PREFIX)/lib/clap
DIST    ?= dist
VERSION := $(shell sed -n 's/^const release = "\(.*\)"/\1/p' cmd/vibfx/version.go)

LINT_VERSION := v2.15.0
LINT         := $(or $(XDG_CACHE_HOME),$(HOME)/.cache)/vibfx/golangci-lint-$(LINT_VERSION)/golangci-lint
PKGS         ?= ./...
TARGETS      := darwin/amd64 darwin/arm64 linux/amd64 linux/arm64 windows/amd64 windows/arm64

# The packages in which goroutines share memory (effect too, in the tests so
# named: the rest take minutes under the detector), and the flag without which
# the race detector stops inside the PortAudio binding.
CONCURRENT := ./control $(addprefix ./internal/,format/audiofile offline/batch stage/...) \
	$(addsuffix /...,$(wildcard ./internal/editor))
RACE       := -race -gcflags=github.com/gordonklaus/portaudio=-d=checkptr=0

BUILD  := go build -ldflags=-s
AUDIO  := $(if $(filter 0,$(CGO_ENABLED)),,audio)
PLUGIN := $(and $(AUDIO),$(filter Linux,$(shell uname)))

# Not every shell expands the tilde in PREFIX=~/.local.
place    = $(DESTDIR)$(if $(filter ~/%,$(1)),$(HOME)$(1:~%=%),$(1))
PROGRAM := $(call place,$(PREFIX))/bin/vibfx
SHARE   := $(call place,$(PREFIX))/share
LV2_AT  := $(call place,$(LV2DIR))
VST3_AT := $(call place,$(VST3DIR))
CLAP_AT := $(call place,$(CLAPDIR))
BUNDLES := "$(LV2_AT)/vibfx.lv2" "$(VST3_AT)/vibfx.vst3" "$(CLAP_AT)/vibfx.clap"

# Where Go installs itself, which sudo drops from the path.
export PATH := $(PATH):/usr/local/go/bin

.PHONY: build demo test run-tests plugin plugin-speed install install-plugin uninstall package lint cross docs fit clean help

build: ## build ./vibfx
	@scripts/need $(AUDIO)
	$(BUILD) -o vibfx ./cmd/vibfx

demo: ## build, then write a phrase as sung, stripped and replaced into demo/
	@scripts/need $(AUDIO) || { echo "Building without sound card support." >&2; export CGO_ENABLED=0; }; \
		$(BUILD) -o vibfx ./cmd/vibfx
	./vibfx demo

test: ## run all tests, then the race detector, then the vector kernels on arm64
	@scripts/need $(AUDIO) test || echo "Going on: tests that lack a tool will be skipped." >&2
	@pkg-config --exists portaudio-2.0 2>/dev/null || { \
		echo "Testing without sound card support or the race detector." >&2; export CGO_ENABLED=0; }; \
		$(MAKE) --no-print-directory run-tests

run-tests:
	go test $$(go list ./... | grep -v '/tests$$')
	@# These run a sound server in real time, so they get the machine to themselves.
	go test ./tests
	$(if $(AUDIO),go test $(RACE) $(CONCURRENT))
	$(if $(AUDIO),go test $(RACE) -run Goroutine ./effect)
	@if command -v qemu-aarch64 >/dev/null && [ "$$(go env GOARCH)" != arm64 ]; then set -x; \
		CGO_ENABLED=0 GOARCH=arm64 go test -exec qemu-aarch64 ./internal/dsp; fi

plugin: ## build vibfx.lv2, vibfx.vst3 and vibfx.clap into dist/ (Linux)
	@[ "$$(uname)" = Linux ] || { echo "The plugins for every system are built on Linux: see docs/install.md." >&2; exit 1; }
	@[ -n "$$DPF" ] || scripts/need plugin
	go run ./internal/plugin/build $(VERSION) "$(DIST)"

plugin-speed: ## print the plugin's speed and worst block, beside native Go's and x42 fat1's
	@scripts/need audio plugin speed
	@set -e; built=$$(mktemp -d); trap 'rm -rf "$$built"' EXIT; \
		go run ./internal/plugin/build -check $(VERSION) "$$built/linux"; \
		VIBFX_PLUGINS="$$built" go test ./tests -run NONE -bench BenchmarkPlugin -benchtime 1x

# This builds straight into place, so that sudo leaves no file of root's in the checkout.
install: ## install under PREFIX (/usr/local); PLUGIN= leaves out the plugins
	@scripts/need $(AUDIO)
	mkdir -p "$(SHARE)/man/man1" "$(SHARE)/doc/vibfx" "$(SHARE)/vibfx/daw" \
		"$(SHARE)/bash-completion/completions" "$(SHARE)/zsh/site-functions" "$(SHARE)/fish/vendor_completions.d"
	$(BUILD) -o "$(PROGRAM)" ./cmd/vibfx
	go run -tags manpages ./cmd/vibfx "$(SHARE)/man/man1"
	"$(PROGRAM)" completion bash >"$(SHARE)/bash-completion/completions/vibfx"
	"$(PROGRAM)" completion zsh >"$(SHARE)/zsh/site-functions/_vibfx"
	"$(PROGRAM)" completion fish >"$(SHARE)/fish/vendor_completions.d/vibfx.fish"
	cp -R README.md CONTRIBUTING.md LICENSE docs "$(SHARE)/doc/vibfx"
	cp -R $(filter-out %.go daw/testdata,$(wildcard daw/*)) "$(SHARE)/vibfx/daw"
	$(if $(PLUGIN),$(MAKE) install-plugin && scripts/notices ./internal/plugin/engine >"$(SHARE)/doc/vibfx/LICENSE.plugins")

install-plugin: ## install only the plugins, in LV2DIR, VST3DIR and CLAPDIR
	mkdir -p "$(LV2_AT)" "$(VST3_AT)" "$(CLAP_AT)"
	set -e; built=$$(mktemp -d); trap 'rm -rf "$$built"' EXIT; \
		$(MAKE) plugin DIST="$$built"; \
		rm -rf $(BUNDLES); \
		cp -R "$$built/vibfx.lv2" "$(LV2_AT)"; cp -R "$$built/vibfx.vst3" "$(VST3_AT)"; cp "$$built/vibfx.clap" "$(CLAP_AT)"

uninstall: ## remove what install put there
	rm -rf "$(PROGRAM)" $(BUNDLES) "$(SHARE)/doc/vibfx" "$(SHARE)/vibfx/daw" \
		"$(SHARE)/man/man1/vibfx.1" "$(SHARE)"/man/man1/vibfx-*.1 "$(SHARE)/bash-completion/completions/vibfx" \
		"$(SHARE)/zsh/site-functions/_vibfx" "$(SHARE)/fish/vendor_completions.d/vibfx.fish"
	-rmdir "$(SHARE)/vibfx"

package: ## build the Debian package and the archives for all systems into dist/
	@scripts/need package
	for t in deb $(TARGETS); do MAKE="$(MAKE)" scripts/package $(VERSION) $$t || exit; done
	scripts/package-plugins $(VERSION) linux windows darwin

lint: $(LINT) ## run go vet and golangci-lint; PKGS=./effect narrows them
	@scripts/need audio
	go vet -tags manpages $(PKGS)
	$(LINT) run $(PKGS)

$(LINT):
	@echo "Building golangci-lint $(LINT_VERSION) into $(@D); this is done once."
	CGO_ENABLED=0 GOBIN=$(@D) go install github.com/golangci/golangci-lint/v2/cmd/golangci-lint@$(LINT_VERSION)

cross: ## check that the build without cgo compiles for every system
	for t in $(TARGETS); do CGO_ENABLED=0 GOOS=$${t%/*} GOARCH=$${t#*/} go build -trimpath ./... || exit; done
	GOOS=wasip1 GOARCH=wasm go vet ./internal/plugin/engine

docs: ## bring the table in docs/parameters.md up to date
	CGO_ENABLED=0 go test ./cmd/vibfx -run TestParameterPageIsCurrent -update-docs

fit: ## fit the follower's numbers again to the recordings in CORPUS
	@[ -n "$(CORPUS)" ] || { echo "Name the recordings to fit to: make fit CORPUS=FOLDER" >&2; exit 1; }
	go run ./internal/fit -out vibrato/weights.go $(CORPUS)

clean: ## remove what was built
	rm -rf vibfx dist demo

help: ## list these targets
	@sed -n 's/^\([a-z-]*\):.*## /\1:/p' Makefile | awk -F: '{ printf "make %-15s %s\n", $$1, $$2 }'
