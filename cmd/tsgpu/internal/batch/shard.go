package batch

import (
	"fmt"
	"strconv"
	"strings"
)

// Shard is one of Count equal shares of a list of jobs. The zero value is the whole.
type Shard struct{ Index, Count int }

// ParseShard reads "I/N". Shard 0 is shard N, so that schedulers which count
// from 0 and those which count from 1 both cover every job once.
func ParseShard(text string) (Shard, error) {
	first, second, _ := strings.Cut(text, "/")
	index, indexErr := strconv.Atoi(first)
	count, countErr := strconv.Atoi(second)
	if indexErr != nil || countErr != nil || count < 1 || index < 0 || index > count {
		return Shard{}, fmt.Errorf("%q is not a shard; write I/N with I from 1 to N, such as 2/8", text)
	}
	return Shard{index, count}, nil
}

// Select returns the shard's jobs: number I, I+N, I+2N and so on, counting from 1.
func (s Shard) Select(jobs []Job) []Job {
	if s.Count == 0 {
		return jobs
	}
	var share []Job
	for i, job := range jobs {
		if (i+1)%s.Count == s.Index%s.Count {
			share = append(share, job)
		}
	}
	return share
}
