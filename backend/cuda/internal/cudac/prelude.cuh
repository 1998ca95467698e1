typedef unsigned long long word;

constexpr unsigned ALL_LANES = 0xffffffffu;

// Rows go to threads in order, so that a warp reads and writes whole cache lines.
__device__ inline unsigned first_row() { return blockIdx.x * blockDim.x + threadIdx.x; }
__device__ inline unsigned row_stride() { return gridDim.x * blockDim.x; }
__device__ inline unsigned whole_warps(unsigned rows) { return (rows + WARP - 1) / WARP * WARP; }

__device__ inline float smaller(float a, float b) { return a < b ? a : b; }
__device__ inline float larger(float a, float b) { return a > b ? a : b; }
__device__ inline float sign_of(float a) { return a > 0.0f ? 1.0f : a < 0.0f ? -1.0f : 0.0f; }
__device__ inline float clamped_exp(float a) { return expf(smaller(EXP_HIGH, larger(EXP_LOW, a))); }

// Reductions. The order of every fold depends on the launch's shape alone.

struct Sum {
    __device__ static float identity() { return 0.0f; }
    __device__ static float fold(float a, float b) { return a + b; }
};

struct Max {
    __device__ static float identity() { return __uint_as_float(0xff800000u); }
    __device__ static float fold(float a, float b) { return larger(a, b); }
};

// Every lane calls it, and gets the result.
template <class Op>
__device__ inline float warp_fold(float value) {
    for (int distance = WARP / 2; distance > 0; distance /= 2) {
        value = Op::fold(value, __shfl_xor_sync(ALL_LANES, value, distance));
    }
    return value;
}

__shared__ float warp_results[WARP];
__shared__ bool is_last_block;

// Every thread of the block calls it; thread 0 gets the result.
template <class Op>
__device__ inline float block_fold(float value) {
    value = warp_fold<Op>(value);
    if (threadIdx.x % WARP == 0) warp_results[threadIdx.x / WARP] = value;
    __syncthreads();
    if (threadIdx.x < WARP) {
        value = warp_fold<Op>(threadIdx.x < blockDim.x / WARP ? warp_results[threadIdx.x] : Op::identity());
    }
    __syncthreads();
    return value;
}

// Where the blocks of one reduction meet. arrived is 0 between launches.
struct Meeting {
    float partial[MAX_REDUCING_BLOCKS];
    unsigned arrived;
};

// Every thread of the grid calls it. The last block to arrive folds the partial results.
template <class Op>
__device__ __noinline__ void reduce(float value, float* result, Meeting* meeting) {
    value = block_fold<Op>(value);
    if (gridDim.x > 1) {
        volatile float* partial = meeting->partial;
        if (threadIdx.x == 0) {
            partial[blockIdx.x] = value;
            __threadfence();
            is_last_block = atomicInc(&meeting->arrived, gridDim.x - 1) == gridDim.x - 1;
            __threadfence();
        }
        __syncthreads();
        if (!is_last_block) return;
        value = Op::identity();
        for (unsigned block = threadIdx.x; block < gridDim.x; block += blockDim.x) {
            value = Op::fold(value, partial[block]);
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

template <bool has_values>
__device__ inline float sum_lines(const Sliced<has_values>& m, const float* x, int first, int end, unsigned lane) {
    const int* columns = m.columns + ((word)first * WARP + lane);
    const float* values = m.values + ((word)first * WARP + lane);
    float sum = 0.0f;
#pragma unroll 1
    for (int left = end - first; left > 0; left -= IN_FLIGHT, columns += IN_FLIGHT * WARP, values += IN_FLIGHT * WARP) {
        int column[IN_FLIGHT];
        float value[IN_FLIGHT], term[IN_FLIGHT];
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
            sum = has_values ? fmaf(value[k], term[k], sum) : sum + (column[k] < 0 ? -term[k] : term[k]);
        }
    }
    return sum;
}

// The whole warp sums each long row of its slice; the row's own lane gets the result.
template <bool has_values>
__device__ inline float sum_long_rows(const Sliced<has_values>& m, const float* x, int first, int end, unsigned lane) {
    float mine = 0.0f;
    for (int r = first; r < end; r++) {
        const auto* row = m.long_rows + r;
        const float sum = warp_fold<Sum>(sum_lines(m, x, __ldg(&row->first_line), __ldg(&row->end_line), lane));
        if (lane == __ldg(&row->lane)) mine = sum;
    }
    return mine;
}

// Every lane of the warp calls it, even those past the last row.
template <bool has_values>
__device__ inline float product(const Sliced<has_values>& m, const float* x, unsigned row) {
    const auto* slice = m.slices + row / WARP;
    const int first_long = __ldg(&slice[0].first_long_row), end_long = __ldg(&slice[1].first_long_row);
    float sum = sum_lines(m, x, __ldg(&slice[0].first_line), __ldg(&slice[1].first_line), row % WARP);
    if (first_long < end_long) sum += sum_long_rows(m, x, first_long, end_long, row % WARP);
    return sum;
}

// A stencil has no column indices: lane l of a slice reads at l * up / down past a
// common offset. It may reach the zeros on either side of the vector.
template <int up, int down>
struct Strided {
    struct Slice { int base, first_term, end_term; };
    struct Term { int offset; float coefficient[STENCIL_ROWS]; };

    const Slice* slices;
    const Term* terms;
};

typedef Strided<1, 1> Stencil;
typedef Strided<2, 1> StencilDown;
typedef Strided<1, 2> StencilUp;

template <int up, int down>
__device__ inline float product(const Strided<up, down>& m, const float* x, unsigned row) {
    const auto* slice = m.slices + row / STENCIL_ROWS;
    const int lane = row % STENCIL_ROWS, first = __ldg(&slice->first_term);
    const int origin = __ldg(&slice->base) + lane * up / down;
    const auto* terms = m.terms + first;
    float sum = 0.0f;
#pragma unroll 1
    for (int left = __ldg(&slice->end_term) - first; left > 0; left -= IN_FLIGHT, terms += IN_FLIGHT) {
        int offset[IN_FLIGHT];
        float coefficient[IN_FLIGHT], term[IN_FLIGHT];
#pragma unroll
        for (int k = 0; k < IN_FLIGHT; k++) {
            offset[k] = k < left ? __ldg(&terms[k].offset) : 0;
            coefficient[k] = k < left ? __ldg(&terms[k].coefficient[lane]) : 0.0f;
        }
#pragma unroll
        for (int k = 0; k < IN_FLIGHT; k++) term[k] = k < left ? x[origin + offset[k]] : 0.0f;
#pragma unroll
        for (int k = 0; k < IN_FLIGHT; k++) sum = fmaf(coefficient[k], term[k], sum);
    }
    return sum;
}

// The walk kernel's parameter. Each step of the table is a kernel's number, the
// step's length in words, and the kernel's arguments.
struct Table {
    const word *first, *end;
};
