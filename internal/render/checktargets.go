package render

// CheckTargets reports why the job may not write its Out or its Plot, for a
// caller that has long work to do before [Job.Run], or writes them itself.
func (j Job) CheckTargets() error { return j.check() }
