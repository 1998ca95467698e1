// Solves a problem file with LEMON: lemon (ns|cs) FILE.
// peerfile.go describes the file, and process.go the conversation.
#include <lemon/cost_scaling.h>
#include <lemon/network_simplex.h>
#include <lemon/smart_graph.h>

#include <chrono>
#include <cstdint>
#include <cstdio>
#include <fstream>
#include <string>
#include <vector>

using Graph = lemon::SmartDigraph;

static std::vector<int64_t> take(std::istream &in, int64_t count) {
  std::vector<int64_t> values(count);
  in.read(reinterpret_cast<char *>(values.data()), count * sizeof(int64_t));
  return values;
}

struct Problem {
  Graph graph;
  Graph::ArcMap<int64_t> cost{graph}, lower{graph}, capacity{graph};
  bool directed, forced = false;
  Graph::NodeMap<int64_t> supply{graph};

  explicit Problem(std::istream &in) {
    const auto size = take(in, 2);
    const auto from = take(in, size[1]), to = take(in, size[1]), weight = take(in, size[1]);
    for (int64_t demand : take(in, size[0])) supply[graph.addNode()] = demand;
    directed = in.peek() != EOF;
    in.clear(in.rdstate() & ~std::ios::eofbit);
    const auto limits = take(in, directed ? 2 * size[1] : 0);
    for (size_t e = 0; e < weight.size(); e++) {
      const auto u = graph.nodeFromId(from[e]), v = graph.nodeFromId(to[e]);
      const auto arc = graph.addArc(u, v);
      cost[arc] = weight[e];
      if (directed) {
        lower[arc] = limits[e];
        capacity[arc] = limits[size[1] + e];
        forced = forced || limits[e] != 0;
      } else {
        cost[graph.addArc(v, u)] = weight[e];
      }
    }
  }
};

template <class Solver>
static int solve(const Problem &problem) {
  std::puts("ready");
  std::fflush(stdout);
  const auto start = std::chrono::steady_clock::now();
  Solver solver(problem.graph);
  if (problem.directed) solver.upperMap(problem.capacity);
  if (problem.forced) solver.lowerMap(problem.lower);
  if (solver.costMap(problem.cost).supplyMap(problem.supply).run() != Solver::OPTIMAL) {
    std::fputs("LEMON found no optimum\n", stderr);
    return 1;
  }
  const std::chrono::duration<double> elapsed = std::chrono::steady_clock::now() - start;
  std::printf("{\"seconds\": %.9f, \"cost\": %.17g}\n", elapsed.count(), solver.template totalCost<double>());
  std::fflush(stdout);
  std::getchar();
  return 0;
}

int main(int argc, char **argv) {
  if (argc != 3) return 2;
  std::ifstream in(argv[2], std::ios::binary);
  const Problem problem(in);
  if (!in) {
    std::fputs("cannot read the problem\n", stderr);
    return 1;
  }
  if (std::string(argv[1]) == "ns") return solve<lemon::NetworkSimplex<Graph, int64_t, int64_t>>(problem);
  return solve<lemon::CostScaling<Graph, int64_t, int64_t>>(problem);
}
