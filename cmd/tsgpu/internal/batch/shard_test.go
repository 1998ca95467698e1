package batch

import (
	"fmt"
	"slices"
	"testing"
)

func TestShardsCoverEveryJobOnce(t *testing.T) {
	jobs := make([]Job, 7)
	for i := range jobs {
		jobs[i].Number = i
	}
	for count := 1; count < 10; count++ {
		for first := range 2 {
			runs := make([]int, len(jobs))
			for index := first; index < first+count; index++ {
				shard, err := ParseShard(fmt.Sprintf("%d/%d", index, count))
				if err != nil {
					t.Fatal(err)
				}
				for _, job := range shard.Select(jobs) {
					runs[job.Number]++
				}
			}
			if slices.Min(runs) != 1 || slices.Max(runs) != 1 {
				t.Errorf("%d shards counted from %d run the jobs %v times", count, first, runs)
			}
		}
	}
}

func TestBadShards(t *testing.T) {
	for _, text := range []string{"", "2", "3/2", "-1/2", "0/0", "1/2/3", "a/b"} {
		if _, err := ParseShard(text); err == nil {
			t.Errorf("%q is accepted", text)
		}
	}
}
