package plugin

import (
	"bytes"
	"embed"
	"strconv"
	"strings"
	"text/template"
)

//go:embed turtle/*.ttl tables/*
var templates embed.FS

// Tables returns by file name the C source of the tables that core/table.h declares.
func Tables(release string) (map[string][]byte, error) {
	return fill("tables/*", struct {
		Release  string
		Kinds    []Kind
		Controls []Control
		Presets  []preset
	}{release, Kinds, Controls(), builtinPresets()})
}

// fill executes each template that matches a pattern, and returns the results by file name.
func fill[View any](pattern string, view View) (map[string][]byte, error) {
	all, err := template.New("").Funcs(template.FuncMap{
		"quote":  quote,
		"number": func(v float64) string { return strconv.FormatFloat(v, 'f', -1, 64) },
		"upper":  strings.ToUpper,
		"has":    func(values map[string]float64, name string) bool { _, ok := values[name]; return ok },
	}).ParseFS(templates, pattern)
	if err != nil {
		return nil, err
	}
	files := map[string][]byte{}
	for _, t := range all.Templates() {
		var text bytes.Buffer
		if err := t.Execute(&text, view); err != nil {
			return nil, err
		}
		files[strings.TrimSuffix(t.Name(), ".tmpl")] = text.Bytes()
	}
	return files, nil
}

// quote writes a string for Turtle or C.
func quote(s string) string {
	return `"` + strings.NewReplacer(`\`, `\\`, `"`, `\"`, "\n", `\n`, "\r", `\r`).Replace(s) + `"`
}
