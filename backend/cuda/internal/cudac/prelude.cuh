typedef unsigned long long word;

constexpr unsigned ALL_LANES = 0xffffffffu;

// Rows go to threads in order, so that a warp reads and writes whole cache lines.
__device__ inline unsigned first_row() { return blockIdx.x * blockDim.x + threadIdx.x; }
__device__ inline unsigned row_stride() { return gridDim.x * blockDim.x; }
__device__ inline unsigned whole_warps(unsigned rows) { return (rows + WARP - 1) / WARP * WARP; }

// In a batch each element has 2^lane_bits lanes, one for each problem. The stride is a multiple
// of them, so a thread keeps to one problem.
__device__ inline unsigned lane_of(unsigned row, unsigned lane_bits) { return row & ((1u << lane_bits) - 1); }

template <class T> __device__ inline T smaller(T a, T b) { return a < b ? a : b; }
template <class T> __device__ inline T larger(T a, T b) { return a > b ? a : b; }
template <class T> __device__ inline T sign_of(T a) { return a > 0 ? 1 : a < 0 ? -1 : 0; }

__device__ inline float magnitude(float a) { return fabsf(a); }
__device__ inline double magnitude(double a) { return fabs(a); }
__device__ inline float root(float a) { return sqrtf(a); }
__device__ inline double root(double a) { return sqrt(a); }
__device__ inline float logarithm(float a) { return logf(a); }
__device__ inline double logarithm(double a) { return log(a); }
__device__ inline float clamped_exp(float a) { return expf(smaller(EXP_HIGH, larger(EXP_LOW, a))); }
__device__ inline double clamped_exp(double a) { return exp(smaller<double>(EXP_HIGH, larger<double>(EXP_LOW, a))); }
__device__ inline float multiply_add(float a, float b, float c) { return fmaf(a, b, c); }
__device__ inline double multiply_add(double a, double b, double c) { return fma(a, b, c); }

// Scans. The points of a box, in rows padded to pitch, each come after the one offset behind.

struct Lines {
    int shape[3], offset[3], pitch, shift;
};

// Returns the number of points in the line that begins at a point, or 0 if none does.
__device__ inline unsigned line_length(const Lines& lines, unsigned point) {
    const unsigned row = point / lines.pitch;
    const int at[3] = {int(row / lines.shape[1]), int(row % lines.shape[1]), int(point % lines.pitch)};
    if (at[2] >= lines.shape[2]) return 1;
    bool follows = true;
    int steps = 0x7ffffffe;
#pragma unroll
    for (int axis = 0; axis < 3; axis++) {
        const int offset = lines.offset[axis], extent = lines.shape[axis];
        follows = follows && unsigned(at[axis] - offset) < unsigned(extent);
        if (offset != 0) steps = smaller(steps, (offset > 0 ? extent - 1 - at[axis] : -at[axis]) / offset);
    }
    return follows ? 0 : steps + 1;
}

// Reductions. The order of every fold depends on the launch's shape alone.

struct Sum {
    __device__ static float identity() { return 0.0f; }
    template <class T> __device__ static T fold(T a, T b) { return a + b; }
};

struct Max {
    __device__ static float identity() { return __uint_as_float(0xff800000u); }
    template <class T> __device__ static T fold(T a, T b) { return larger(a, b); }
};

// Every lane calls it, and gets the result.
template <class Op, class T>
__device__ inline T warp_fold(T value) {
    for (int distance = WARP / 2; distance > 0; distance /= 2) {
        value = Op::fold(value, __shfl_xor_sync(ALL_LANES, value, distance));
    }
    return value;
}

__shared__ double warp_results[WARP];
__shared__ bool is_last_block;

// Every thread of the block calls it; thread 0 gets the result.
template <class Op, class T>
__device__ inline T block_fold(T value) {
    value = warp_fold<Op>(value);
    if (threadIdx.x % WARP == 0) warp_results[threadIdx.x / WARP] = value;
    __syncthreads();
    if (threadIdx.x < WARP) {
        value = warp_fold<Op, T>(threadIdx.x < blockDim.x / WARP ? warp_results[threadIdx.x] : Op::identity());
    }
    __syncthreads();
    return value;
}

// Where the blocks of one reduction meet: a counter for each group of blocks, which is 0 between
// launches, and then the partial results.
__device__ inline unsigned* meeting_of(unsigned* meetings, int reduction, unsigned lane_bits) {
    return meetings + reduction * (lane_bits > 0 ? BATCH_MEETING_WORDS : MEETING_WORDS);
}

// Every thread of the block calls it, once it has written its partial result if it has one.
__device__ inline bool arrives_last(unsigned* arrived, unsigned blocks) {
    __threadfence();
    __syncthreads();
    if (threadIdx.x == 0) {
        is_last_block = atomicInc(arrived, blocks - 1) == blocks - 1;
        __threadfence();
    }
    __syncthreads();
    return is_last_block;
}

// Every thread of the grid calls it. The last block to arrive folds the partial results. In a batch,
// the blocks that have the same problems meet by themselves, and each thread folds its own problem's.
template <class Op, class T>
__device__ __noinline__ void reduce(T value, T* result, unsigned* meeting, unsigned lane_bits) {
    volatile T* partial = (T*)(meeting + MAX_GROUPS);
    if (lane_bits > 0) {
        const unsigned lanes = 1u << lane_bits, lane = lane_of(first_row(), lane_bits);
        partial[first_row()] = value;
        if (!arrives_last(meeting + lane / blockDim.x, row_stride() >> lane_bits)) return;
        value = Op::identity();
        for (unsigned i = lane; i < row_stride(); i += lanes) value = Op::fold(value, T(partial[i]));
        result[lane] = value;
        return;
    }
    value = block_fold<Op>(value);
    if (gridDim.x > 1) {
        if (threadIdx.x == 0) partial[blockIdx.x] = value;
        if (!arrives_last(meeting, gridDim.x)) return;
        value = Op::identity();
        for (unsigned block = threadIdx.x; block < gridDim.x; block += blockDim.x) {
            value = Op::fold(value, T(partial[block]));
        }
        value = block_fold<Op>(value);
    }
    if (threadIdx.x == 0) *result = value;
}

// Sparse products. Only matrices go through the read-only cache: the walk kernel
// reads vectors that it has just written.

// Sliced ELL. Entries come in lines of one for each lane. A warp's slice has a line
// for each entry of its rows; what a long row has beyond that fills lines of its own.
// Padding points at the zero after the vector's end.
template <bool has_values>
struct Sliced {
    struct Slice { int first_line, first_long_row; };
    struct LongRow { int lane, first_line, end_line; };

    const Slice* slices;
    const LongRow* long_rows;
    const int* columns;
    const float* values;
};

typedef Sliced<true> Weighted;
typedef Sliced<false> Signed;  // entries are 1, or -1 where the column's top bit is set

// A thread asks for this many entries before it waits for the first. One round takes
// a whole row of an incidence matrix's transpose, a prolongator or a plane lattice.
constexpr int IN_FLIGHT = 4;

template <class T, bool has_values, class X>
__device__ inline T sum_lines(const Sliced<has_values>& m, const X* x, int first, int end, unsigned lane) {
    const int* columns = m.columns + ((word)first * WARP + lane);
    const float* values = m.values + ((word)first * WARP + lane);
    T sum = 0;
#pragma unroll 1
    for (int left = end - first; left > 0; left -= IN_FLIGHT, columns += IN_FLIGHT * WARP, values += IN_FLIGHT * WARP) {
        int column[IN_FLIGHT];
        float value[IN_FLIGHT];
        T term[IN_FLIGHT];
#pragma unroll
        for (int k = 0; k < IN_FLIGHT; k++) {
            column[k] = k < left ? __ldg(columns + k * WARP) : 0;
            if (has_values) value[k] = k < left ? __ldg(values + k * WARP) : 0.0f;
        }
#pragma unroll
        for (int k = 0; k < IN_FLIGHT; k++) {
            term[k] = k < left ? x[has_values ? column[k] : column[k] & 0x7fffffff] : 0.0f;
        }
#pragma unroll
        for (int k = 0; k < IN_FLIGHT; k++) {
            sum = has_values ? multiply_add(T(value[k]), term[k], sum) : sum + (column[k] < 0 ? -term[k] : term[k]);
        }
    }
    return sum;
}

// The whole warp sums each long row of its slice; the row's own lane gets the result.
template <class T, bool has_values, class X>
__device__ inline T sum_long_rows(const Sliced<has_values>& m, const X* x, int first, int end, unsigned lane) {
    T mine = 0;
    for (int r = first; r < end; r++) {
        const auto* row = m.long_rows + r;
        const T sum = warp_fold<Sum>(sum_lines<T>(m, x, __ldg(&row->first_line), __ldg(&row->end_line), lane));
        if (lane == __ldg(&row->lane)) mine = sum;
    }
    return mine;
}

// Every lane of the warp calls it, even those past the last row. A batch has no such matrix.
template <class T, bool has_values, class X>
__device__ inline T product(const Sliced<has_values>& m, const X* x, unsigned row, unsigned) {
    const auto* slice = m.slices + row / WARP;
    const int first_long = __ldg(&slice[0].first_long_row), end_long = __ldg(&slice[1].first_long_row);
    T sum = sum_lines<T>(m, x, __ldg(&slice[0].first_line), __ldg(&slice[1].first_line), row % WARP);
    if (first_long < end_long) sum += sum_long_rows<T>(m, x, first_long, end_long, row % WARP);
    return sum;
}

// A stencil has no column indices: lane l of a slice reads at l * up / down past a
// common offset. Tiles of slices that differ only by their base share one copy of them.
template <int up, int down>
struct Strided {
    struct Tile { int base, first_slice; };
    struct Slice { int base, first_term, end_term; };
    struct Term { int offset; float coefficient[STENCIL_ROWS]; };

    const Tile* tiles;
    const Slice* slices;
    const Term* terms;
};

typedef Strided<1, 1> Stencil;
typedef Strided<2, 1> StencilDown;
typedef Strided<1, 2> StencilUp;

template <class T, int up, int down, class X>
__device__ inline T product(const Strided<up, down>& m, const X* x, unsigned row, unsigned lane_bits) {
    const unsigned point = row >> lane_bits;
    const auto* tile = m.tiles + point / (TILE_SLICES * STENCIL_ROWS);
    const auto* slice = m.slices + __ldg(&tile->first_slice) + point / STENCIL_ROWS % TILE_SLICES;
    const int lane = point % STENCIL_ROWS, first = __ldg(&slice->first_term);
    const int origin = __ldg(&tile->base) + __ldg(&slice->base) + lane * up / down;
    const auto* terms = m.terms + first;
    x += lane_of(row, lane_bits);
    T sum = 0;
#pragma unroll 1
    for (int left = __ldg(&slice->end_term) - first; left > 0; left -= IN_FLIGHT, terms += IN_FLIGHT) {
        int offset[IN_FLIGHT];
        float coefficient[IN_FLIGHT];
        T term[IN_FLIGHT];
#pragma unroll
        for (int k = 0; k < IN_FLIGHT; k++) {
            offset[k] = k < left ? __ldg(&terms[k].offset) : 0;
            coefficient[k] = k < left ? __ldg(&terms[k].coefficient[lane]) : 0.0f;
        }
#pragma unroll
        for (int k = 0; k < IN_FLIGHT; k++) term[k] = coefficient[k] != 0 ? x[(origin + offset[k]) << lane_bits] : 0;
#pragma unroll
        for (int k = 0; k < IN_FLIGHT; k++) sum = multiply_add(T(coefficient[k]), term[k], sum);
    }
    return sum;
}

// The walk kernel's parameter. Each step of the table is a kernel's number, the
// step's length in words, and the kernel's arguments.
struct Table {
    const word *first, *end;
};
