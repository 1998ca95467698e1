package batch

import (
	"context"
	"crypto/sha256"
	"encoding/hex"
	"encoding/json"
	"io"
	"os"
)

// keyBytes of a SHA-256 are too many to collide, and few enough to read.
const keyBytes = 16

// Keys returns what identifies each job across runs: a hash of its row, the
// content of its inputs and its options, but not of its place in the list.
// Journals on disk depend on this recipe, so it must never change.
func Keys(ctx context.Context, jobs []Job, workers int, options func(Job) any) ([]string, error) {
	digests := NewShared(func(path string) (string, error) { return Digest(path), nil })
	for _, job := range jobs {
		for _, path := range job.Inputs() {
			digests.Expect(path)
		}
	}
	keys := make([]string, len(jobs))
	return keys, Each(ctx, len(jobs), workers, func(_ context.Context, i int) error {
		identity := []any{jobs[i].Written, jobs[i].repeat, jobs[i].Err == nil, options(jobs[i])}
		for _, path := range jobs[i].Inputs() {
			content, _ := digests.Take(path)
			identity = append(identity, content)
		}
		text, err := json.Marshal(identity)
		sum := sha256.Sum256(text)
		keys[i] = hex.EncodeToString(sum[:keyBytes])
		return err
	})
}

// Digest hashes a file. It is empty for one that cannot be read, which the job
// will report, and for a pipe, which can be read only once.
func Digest(path string) string {
	if info, err := os.Stat(path); err != nil || !info.Mode().IsRegular() {
		return ""
	}
	f, err := os.Open(path)
	if err != nil {
		return ""
	}
	defer f.Close()
	hash := sha256.New()
	if _, err := io.Copy(hash, f); err != nil {
		return ""
	}
	return hex.EncodeToString(hash.Sum(nil))
}
