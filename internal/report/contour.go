package report

import (
	"context"

	"github.com/vibfx/vibfx/internal/pitch"
)

// Contour only tracks a file, for callers that need its level as well as its
// analysis. The warnings do not name the file.
func (j Job) Contour(ctx context.Context, path string, progress func(share float64)) (_ pitch.Contour, warnings []string, _ error) {
	src := &source{path: path, progress: progress}
	defer src.close()
	var f File
	contour, err := j.track(ctx, src, &f)
	return contour, f.Warnings, err
}
