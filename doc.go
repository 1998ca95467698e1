// Package tsgpu solves transshipment: it moves a supply to a demand over a graph at least cost.
//
// Every answer carries its proof: a flow that routes the demand, potentials that bound the optimum
// from below, and the gap between them. [Solve] takes undirected edges, and [MinCostFlow] arcs with
// limits. [EMD], [EuclideanEMD] and [EMDPoints] compare images and point clouds. [Assign] and
// [Transport] take a matrix of costs. [Verify] and its kin check an answer again.
package tsgpu
