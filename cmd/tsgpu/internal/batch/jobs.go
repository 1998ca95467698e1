// Package batch runs many problems: it reads a list of jobs, shares out the
// work, and keeps a journal of results from which a killed run resumes.
package batch

import (
	"context"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/tsgpu/tsgpu/internal/format"
	"github.com/tsgpu/tsgpu/internal/format/tables"
)

// Cells are a job's row, as written. A job has A and B, or else a graph and a demand.
type Cells struct {
	ID         string `json:"id,omitempty"`
	A          string `json:"a,omitempty"`
	B          string `json:"b,omitempty"`
	Graph      string `json:"graph,omitempty"`
	Demand     string `json:"demand,omitempty"`
	Flow       string `json:"flow,omitempty"`
	Potentials string `json:"potentials,omitempty"`
}

// cell returns the cell that a heading names, or nil.
func (c *Cells) cell(heading string) *string {
	switch strings.NewReplacer("_", "", " ", "").Replace(strings.ToLower(heading)) {
	case "id", "name":
		return &c.ID
	case "a", "first", "source", "imagea", "image1":
		return &c.A
	case "b", "second", "target", "imageb", "image2":
		return &c.B
	case "graph":
		return &c.Graph
	case "demand":
		return &c.Demand
	case "flow":
		return &c.Flow
	case "potentials":
		return &c.Potentials
	}
	return nil
}

// Job is one problem.
type Job struct {
	// Number counts the jobs from 1, and Line is the job's line in the file.
	Number, Line int
	Written      Cells
	// Paths are the cells as paths to open.
	Paths Cells
	// Err says why the row is no job. It spoils no other row.
	Err error

	repeat int // how many rows before it are written the same
}

// OnImages reports whether the job is a pair of images.
func (j Job) OnImages() bool { return j.Paths.A != "" }

// Inputs returns the paths that the job reads.
func (j Job) Inputs() []string {
	return slices.DeleteFunc([]string{j.Paths.A, j.Paths.B, j.Paths.Graph, j.Paths.Demand}, func(path string) bool {
		return path == ""
	})
}

// ReadJobs reads a table of jobs. If graph is not empty, it serves the demands
// that name none. The notes are for the user, and errors are *format.Error.
func ReadJobs(ctx context.Context, in format.Input, graph string) (jobs []Job, notes []string, err error) {
	rows, err := tables.ReadTable(ctx, in)
	if err != nil {
		return nil, nil, err
	}
	var headings []string
	if len(rows) > 0 {
		first := rows[0]
		if headings, rows, err = splitHeader(rows, graph != ""); err != nil {
			return nil, nil, &format.Error{File: in.Name(), Line: first.Line, Err: err}
		}
	}
	if len(rows) == 0 {
		return nil, nil, &format.Error{File: in.Name(), Err: errors.New("there are no jobs in it")}
	}
	for _, heading := range headings {
		if heading != "" && new(Cells).cell(heading) == nil {
			notes = append(notes, fmt.Sprintf("%s: the column %q is ignored", in.Name(), heading))
		}
	}
	reader := jobReader{
		headings: headings, folder: filepath.Dir(in.Path), graph: graph, seen: map[Cells]int{}, writers: map[string]int{},
	}
	for i, row := range rows {
		jobs = append(jobs, reader.job(i+1, row))
	}
	return jobs, notes, nil
}

// splitHeader returns the file's headings, or those that its shape implies.
func splitHeader(rows []tables.Row, haveGraph bool) (headings []string, body []tables.Row, err error) {
	var named Cells
	var twice string
	for _, heading := range rows[0].Cells {
		if cell := named.cell(heading); cell != nil {
			if *cell != "" {
				twice = fmt.Sprintf("%q and %q", *cell, heading)
			}
			*cell = heading
		}
	}
	switch width := len(rows[0].Cells); {
	case named.A != "" && named.B != "" || named.Graph != "" || named.Demand != "":
		if twice != "" {
			return nil, nil, fmt.Errorf("the columns %s mean the same; rename one", twice)
		}
		return rows[0].Cells, rows[1:], nil
	case haveGraph && width == 1:
		return []string{"demand"}, rows, nil
	case !haveGraph && width == 2:
		return []string{"a", "b"}, rows, nil
	}
	return nil, nil, errors.New(
		`cannot tell what the columns are; start with a header such as "id,a,b" or "id,graph,demand"`)
}

type jobReader struct {
	headings      []string
	folder, graph string
	seen          map[Cells]int
	writers       map[string]int // the line that writes each output
}

func (r *jobReader) job(number int, row tables.Row) Job {
	job := Job{Number: number, Line: row.Line}
	for i, text := range row.Cells {
		if i < len(r.headings) {
			if cell := job.Written.cell(r.headings[i]); cell != nil {
				*cell = text
			}
		} else if text != "" {
			job.Err = fmt.Errorf("%d cells in a table of %d columns; quote a name that holds a separator", len(row.Cells),
				len(r.headings))
		}
	}
	w := job.Written
	job.repeat = r.seen[w]
	r.seen[w]++
	job.Paths = Cells{
		A: r.input(w.A), B: r.input(w.B), Graph: r.input(w.Graph), Demand: r.input(w.Demand), Flow: r.beside(w.Flow),
		Potentials: r.beside(w.Potentials),
	}
	if w.Graph == "" && w.Demand != "" {
		job.Paths.Graph = r.graph
	}
	if job.Err == nil {
		job.Err = r.check(job)
	}
	return job
}

func (r *jobReader) check(job Job) error {
	p := job.Paths
	images, onGraph := p.A != "" && p.B != "" && p.Graph+p.Demand == "", p.Graph != "" && p.A+p.B == ""
	if !images && !onGraph {
		return errors.New("a job needs two images, or a demand and its graph (in a column, or by --graph)")
	}
	for _, path := range []string{p.Flow, p.Potentials} {
		if line, taken := r.writers[path]; taken && path != "" {
			return fmt.Errorf("line %d writes %s too; give each output its own name", line, path)
		}
		r.writers[path] = job.Line
	}
	return nil
}

// beside takes a relative path from the job file's folder. The result is never "-".
func (r *jobReader) beside(path string) string {
	if path == "" || filepath.IsAbs(path) {
		return path
	}
	if r.folder == "." && path != "-" {
		return path
	}
	return r.folder + string(filepath.Separator) + path
}

// input looks beside the job file first, and then in the working folder.
func (r *jobReader) input(path string) string {
	if _, err := os.Stat(r.beside(path)); err != nil && path != "-" {
		if _, err := os.Stat(path); err == nil {
			return path
		}
	}
	return r.beside(path)
}
