version: "2"

run:
  build-tags: [manpages]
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
      # The layers, from the top. Each is denied those above it.
      rules:
        stage:
          list-mode: lax
          files: ["${base-path}/internal/stage/**", "!$test"]
          deny:
            - &editor { pkg: github.com/vibfx/vibfx/internal/editor, desc: imports point down only }
        study:
          list-mode: lax
          files: ["${base-path}/internal/study/**", "!$test"]
          deny:
            - *editor
            - &stage { pkg: github.com/vibfx/vibfx/internal/stage, desc: imports point down only }
        offline:
          list-mode: lax
          files: ["${base-path}/internal/offline/**", "!$test"]
          deny:
            - *editor
            - *stage
            - &study { pkg: github.com/vibfx/vibfx/internal/study, desc: imports point down only }
        plugin:
          list-mode: lax
          files: ["${base-path}/internal/plugin/**", "!$test"]
          deny:
            - *editor
            - *stage
            - *study
            - &offline { pkg: github.com/vibfx/vibfx/internal/offline, desc: imports point down only }
        fit:
          list-mode: lax
          files: ["${base-path}/internal/fit/**", "!$test"]
          deny:
            - *editor
            - *stage
            - *study
            - *offline
            - &plugin { pkg: github.com/vibfx/vibfx/internal/plugin, desc: imports point down only }
        control:
          list-mode: lax
          files: ["${base-path}/control/**", "!$test"]
          deny:
            - *editor
            - *stage
            - *study
            - *offline
            - *plugin
            - &fit { pkg: github.com/vibfx/vibfx/internal/fit, desc: imports point down only }
        presets:
          list-mode: lax
          files: ["${base-path}/presets/**", "!$test"]
          deny:
            - *editor
            - *stage
            - *study
            - *offline
            - *plugin
            - *fit
            - &control { pkg: github.com/vibfx/vibfx/control, desc: imports point down only }
        effect:
          list-mode: lax
          files: ["${base-path}/effect/**", "!$test"]
          deny:
            - *editor
            - *stage
            - *study
            - *offline
            - *plugin
            - *fit
            - *control
            - &presets { pkg: github.com/vibfx/vibfx/presets, desc: imports point down only }
        contours-and-shifter:
          list-mode: lax
          files: ["${base-path}/{pitchshift,vibrato}/**", "!$test"]
          deny:
            - *editor
            - *stage
            - *study
            - *offline
            - *plugin
            - *fit
            - *control
            - *presets
            - &effect { pkg: github.com/vibfx/vibfx/effect, desc: imports point down only }
        format:
          list-mode: lax
          files: ["${base-path}/internal/format/**", "!$test"]
          deny:
            - *editor
            - *stage
            - *study
            - *offline
            - *plugin
            - *fit
            - *control
            - *presets
            - *effect
            - &pitchshift { pkg: github.com/vibfx/vibfx/pitchshift, desc: imports point down only }
            - &vibrato { pkg: github.com/vibfx/vibfx/vibrato, desc: imports point down only }
        base:
          list-mode: lax
          files: ["${base-path}/{internal/dsp,internal/pitch,internal/synth}/**", "!$test"]
          deny:
            - *editor
            - *stage
            - *study
            - *offline
            - *plugin
            - *fit
            - *control
            - *presets
            - *effect
            - *pitchshift
            - *vibrato
            - &format { pkg: github.com/vibfx/vibfx/internal/format, desc: imports point down only }
        sound-does-no-io:
          list-mode: lax
          files: ["${base-path}/{effect,pitchshift,vibrato,internal/dsp,internal/pitch,internal/synth}/**", "!$test"]
          deny:
            - { pkg: log, desc: the sound code does no I/O }
            - { pkg: net, desc: the sound code does no I/O }
            - { pkg: os, desc: the sound code does no I/O }
        one-user-of-portaudio:
          list-mode: lax
          files: [$all, "!${base-path}/internal/stage/device/**"]
          deny:
            - { pkg: github.com/gordonklaus/portaudio, desc: only internal/stage/device talks to the sound card }
