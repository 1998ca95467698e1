package server

import (
	"context"
	"errors"
	"math"
	"strings"

	"github.com/tsgpu/tsgpu"
	"github.com/tsgpu/tsgpu/cmd/tsgpu/internal/pipe"
	"github.com/tsgpu/tsgpu/network"
)

func resultReply(r *tsgpu.Result) pipe.Message {
	reply := pipe.Message{
		"cost": r.Cost, "lower_bound": r.LowerBound, "gap": r.Gap, "status": string(r.Status),
		"iterations": float64(r.Iterations), "backend": r.Backend,
		"stages": strings.Join(r.Stages, "\n"), "notes": strings.Join(r.Notes, "\n"),
		"potential": pipe.Vector(r.Potential),
	}
	if r.Flow != nil || !math.IsInf(r.Cost, 1) {
		reply["flow"] = pipe.Vector(r.Flow)
	}
	if r.Demand != nil {
		reply["demand"] = pipe.Vector(r.Demand)
	}
	if r.Unmoved != nil {
		reply["unmoved"], reply["created"], reply["destroyed"] = pipe.Vector(r.Unmoved), r.Created, r.Destroyed
	}
	return reply
}

// movesReply is resultReply for straight moves, which become a flow on edges of their own.
func movesReply(r *tsgpu.Result) pipe.Message {
	reply := resultReply(r)
	from, to, amount := make([]int32, len(r.Moves)), make([]int32, len(r.Moves)), make([]float64, len(r.Moves))
	for i, move := range r.Moves {
		from[i], to[i], amount[i] = int32(move.From), int32(move.To), move.Amount
	}
	reply["tail"], reply["head"], reply["flow"] = pipe.Vector(from), pipe.Vector(to), pipe.Vector(amount)
	return reply
}

// answer reads back what resultReply or movesReply wrote.
func (r *request) answer() *tsgpu.Result {
	result := &tsgpu.Result{
		Cost: r.number("answer_cost"), Gap: r.number("answer_gap"), Status: tsgpu.Status(r.text("answer_status")),
		Flow: r.vector("answer_flow"), Potential: r.array("answer_potential").Values,
		Demand: r.vector("answer_demand"), Unmoved: r.vector("answer_unmoved"),
	}
	if !r.has("answer_tail") {
		return result
	}
	from, to := r.indices("answer_tail"), r.indices("answer_head")
	if len(from) != len(result.Flow) || len(to) != len(from) {
		r.refuse("%w", errMisfit)
		return result
	}
	for i, amount := range result.Flow {
		result.Moves = append(result.Moves, tsgpu.Move{From: int(from[i]), To: int(to[i]), Amount: amount})
	}
	result.Flow = nil
	return result
}

// planReply lists the shipments in columns, for a matrix of sources by sinks. Sinks are counted from firstSink.
func planReply(shipments []tsgpu.Shipment, sources, sinks, firstSink int) pipe.Message {
	n := len(shipments)
	source, sink, amount, distance := make([]int32, n), make([]int32, n), make([]float64, n), make([]float64, n)
	for i, s := range shipments {
		source[i], sink[i], amount[i], distance[i] = int32(s.Source), int32(s.Sink-firstSink), s.Amount, s.Distance
	}
	return pipe.Message{
		"source": pipe.Vector(source), "sink": pipe.Vector(sink), "sources": float64(sources), "sinks": float64(sinks),
		"amount": pipe.Vector(amount), "distance": pipe.Vector(distance),
	}
}

func indicesOf(numbers []int) pipe.Array[int32] {
	indices := make([]int32, len(numbers))
	for i, n := range numbers {
		indices[i] = int32(n)
	}
	return pipe.Vector(indices)
}

// failure returns the reply for an error. Its field "error" picks the exception.
func failure(err error) pipe.Message {
	reply := pipe.Message{"error": "failure", "message": err.Error()}
	_, unbalanced := errors.AsType[*tsgpu.ImbalanceError](err)
	_, unmatched := errors.AsType[*tsgpu.UnmatchedError](err)
	if e, ok := errors.AsType[*tsgpu.InfeasibleError](err); ok {
		reply["error"], reply["cut"], reply["shortfall"] = "infeasible", indicesOf(e.Cut), e.Amount
	} else if e, ok := errors.AsType[*tsgpu.UnboundedError](err); ok {
		reply["error"], reply["cycle"] = "unbounded", indicesOf(e.Cycle)
	} else if unbalanced || unmatched {
		reply["error"] = "infeasible"
	} else if errors.Is(err, tsgpu.ErrInput) || errors.Is(err, network.ErrInvalid) || errors.Is(err, pipe.ErrTooLarge) {
		reply["error"] = "input"
	} else if errors.Is(err, context.DeadlineExceeded) {
		reply["error"], reply["message"] = "time", "reached time_limit before there was an answer"
	}
	return reply
}
