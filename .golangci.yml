version: "2"

run:
  build-tags: [lv2, manpages]
  allow-serial-runners: true

formatters:
  enable: [gofmt]

issues:
  max-issues-per-linter: 0
  max-same-issues: 0

linters:
  default: standard
  enable:
    - copyloopvar
    - depguard
    - errorlint
    - intrange
    - misspell
    - modernize
    - nolintlint
    - revive
    - unconvert
    - wastedassign
  exclusions:
    presets: [std-error-handling]
  settings:
    nolintlint:
      require-explanation: true
      require-specific: true
    revive:
      rules:
        - name: context-as-argument
        - name: error-return
        - name: exported
          arguments: [disable-stuttering-check]
        - name: indent-error-flow
        - name: package-comments
        - name: receiver-naming
        - name: unreachable-code
    depguard:
      # The layers, from the top. Each may import only the packages that it
      # lists, so a new package must be given its place here.
      rules:
        edges:
          list-mode: lax
          files: ["${base-path}/{internal/audiofile,internal/batch,internal/device,internal/panel,internal/pitchplot,internal/plugin,internal/render,internal/report,internal/show,internal/style}/**", "!$test"]
          deny: &upward
            - pkg: github.com/vibfx/vibfx
              desc: imports point down only; the layers are in .golangci.yml
          allow:
            - github.com/vibfx/vibfx/control
            - github.com/vibfx/vibfx/effect
            - github.com/vibfx/vibfx/internal
            - github.com/vibfx/vibfx/pitchshift
            - github.com/vibfx/vibfx/presets
            - github.com/vibfx/vibfx/vibrato
        control:
          list-mode: lax
          files: ["${base-path}/control/**", "!$test"]
          deny: *upward
          allow:
            - github.com/vibfx/vibfx/effect
            - github.com/vibfx/vibfx/internal/analysis
            - github.com/vibfx/vibfx/internal/beat
            - github.com/vibfx/vibfx/internal/dsp
            - github.com/vibfx/vibfx/internal/expression
            - github.com/vibfx/vibfx/internal/osc
            - github.com/vibfx/vibfx/internal/paramtext
            - github.com/vibfx/vibfx/internal/partials
            - github.com/vibfx/vibfx/internal/pitch
            - github.com/vibfx/vibfx/internal/score
            - github.com/vibfx/vibfx/internal/singer
            - github.com/vibfx/vibfx/internal/synth
            - github.com/vibfx/vibfx/internal/userfile
            - github.com/vibfx/vibfx/pitchshift
            - github.com/vibfx/vibfx/presets
            - github.com/vibfx/vibfx/vibrato
        presets:
          list-mode: lax
          files: ["${base-path}/presets/**", "!$test"]
          deny: *upward
          allow:
            - github.com/vibfx/vibfx/effect
            - github.com/vibfx/vibfx/internal/analysis
            - github.com/vibfx/vibfx/internal/beat
            - github.com/vibfx/vibfx/internal/dsp
            - github.com/vibfx/vibfx/internal/expression
            - github.com/vibfx/vibfx/internal/osc
            - github.com/vibfx/vibfx/internal/paramtext
            - github.com/vibfx/vibfx/internal/partials
            - github.com/vibfx/vibfx/internal/pitch
            - github.com/vibfx/vibfx/internal/score
            - github.com/vibfx/vibfx/internal/singer
            - github.com/vibfx/vibfx/internal/synth
            - github.com/vibfx/vibfx/internal/userfile
            - github.com/vibfx/vibfx/pitchshift
            - github.com/vibfx/vibfx/vibrato
        study:
          list-mode: lax
          files: ["${base-path}/{internal/analysis,internal/expression,internal/paramtext,internal/partials,internal/score,internal/singer}/**", "!$test"]
          deny: *upward
          allow:
            - github.com/vibfx/vibfx/effect
            - github.com/vibfx/vibfx/internal/analysis
            - github.com/vibfx/vibfx/internal/beat
            - github.com/vibfx/vibfx/internal/dsp
            - github.com/vibfx/vibfx/internal/expression
            - github.com/vibfx/vibfx/internal/osc
            - github.com/vibfx/vibfx/internal/paramtext
            - github.com/vibfx/vibfx/internal/partials
            - github.com/vibfx/vibfx/internal/pitch
            - github.com/vibfx/vibfx/internal/score
            - github.com/vibfx/vibfx/internal/singer
            - github.com/vibfx/vibfx/internal/synth
            - github.com/vibfx/vibfx/internal/userfile
            - github.com/vibfx/vibfx/pitchshift
            - github.com/vibfx/vibfx/vibrato
        effect:
          list-mode: lax
          files: ["${base-path}/effect/**", "!$test"]
          deny: *upward
          allow:
            - github.com/vibfx/vibfx/internal/beat
            - github.com/vibfx/vibfx/internal/dsp
            - github.com/vibfx/vibfx/internal/osc
            - github.com/vibfx/vibfx/internal/pitch
            - github.com/vibfx/vibfx/internal/synth
            - github.com/vibfx/vibfx/internal/userfile
            - github.com/vibfx/vibfx/pitchshift
            - github.com/vibfx/vibfx/vibrato
        stages:
          list-mode: lax
          files: ["${base-path}/{pitchshift,vibrato}/**", "!$test"]
          deny: *upward
          allow:
            - github.com/vibfx/vibfx/internal/beat
            - github.com/vibfx/vibfx/internal/dsp
            - github.com/vibfx/vibfx/internal/osc
            - github.com/vibfx/vibfx/internal/pitch
            - github.com/vibfx/vibfx/internal/synth
            - github.com/vibfx/vibfx/internal/userfile
        base:
          list-mode: lax
          files: ["${base-path}/{internal/beat,internal/dsp,internal/osc,internal/pitch,internal/synth,internal/userfile}/**", "!$test"]
          deny: *upward
          allow:
            - github.com/vibfx/vibfx/internal/beat
            - github.com/vibfx/vibfx/internal/dsp
            - github.com/vibfx/vibfx/internal/osc
            - github.com/vibfx/vibfx/internal/pitch
            - github.com/vibfx/vibfx/internal/synth
            - github.com/vibfx/vibfx/internal/userfile
        sound-does-no-io:
          list-mode: lax
          files: ["${base-path}/{effect,pitchshift,vibrato,internal/dsp,internal/pitch,internal/synth}/**", "!$test"]
          deny:
            - { pkg: log, desc: the sound code does no I/O }
            - { pkg: net, desc: the sound code does no I/O }
            - { pkg: os, desc: the sound code does no I/O }
        one-user-of-portaudio:
          list-mode: lax
          files: [$all, "!${base-path}/internal/device/**"]
          deny:
            - { pkg: github.com/gordonklaus/portaudio, desc: only internal/device talks to the sound card }
