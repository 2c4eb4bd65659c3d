/* Prints, as JSON, the rate of each element kernel on a mesh too large for the caches, and the core's peak
 * rate. */
#include "fem/element/operator.h"
#include "meshes/columns/columns.h"

#include <math.h>
#include <stdio.h>

enum { CHAINS = 12, STEPS = 20000000, REPEATS = 7 };

/* Independent multiply-adds in registers, of the given width. Evaluates to GFLOP/s. */
#define DEFINE_PEAK(name, lanes, attributes)                                                                 \
  attributes static double name(double factor)                                                               \
  {                                                                                                          \
    typedef double Vector __attribute__((vector_size(8 * (lanes))));                                         \
    Vector sums[CHAINS];                                                                                     \
    for (int c = 0; c < CHAINS; c++) sums[c] = (Vector){0} + (double)c;                                      \
    const double start = MPI_Wtime();                                                                        \
    for (int step = 0; step < STEPS; step++)                                                                 \
      _Pragma("GCC unroll 12") for (int c = 0; c < CHAINS; c++) sums[c] = sums[c] * factor + factor;         \
    volatile Vector kept[CHAINS];                                                                            \
    for (int c = 0; c < CHAINS; c++) kept[c] = sums[c];                                                      \
    return kept[0][0] > 0 ? 2e-9 * (lanes)*CHAINS * STEPS / (MPI_Wtime() - start) : 0;                       \
  }

DEFINE_PEAK(PeakPortable, 2, )
#if defined(__x86_64__)
DEFINE_PEAK(PeakAvx2, 4, __attribute__((target("avx2,fma"))))
DEFINE_PEAK(PeakAvx512, 8, __attribute__((target("avx512f"))))
#endif

static double Peak(const TgKernel *kernel)
{
  volatile double factor = 0.5;
#if defined(__x86_64__)
  if (kernel == &TG_KERNEL_AVX512) return PeakAvx512(factor);
  if (kernel == &TG_KERNEL_AVX2) return PeakAvx2(factor);
#endif
  (void)kernel;
  return PeakPortable(factor);
}

/* The whole product counts, with its gathering, scattering and zeroing. */
static PetscErrorCode Measure(const TgSpace *space)
{
  const TgKernel *kernels[3];
  const int count = TgKernelsAvailable(kernels);
  TgOperator op;
  Vec in = NULL, out = NULL;
  PetscFunctionBeginUser;
  PetscCall(TgOperatorCreate(space, &op));
  PetscCall(MatCreateVecs(op.matrix, &in, &out));
  PetscCall(VecSetRandom(in, NULL));
  for (int k = 0; k < count; k++) {
    double seconds = INFINITY, peak = 0;
    op.kernel = kernels[k];
    for (int repeat = 0; repeat < REPEATS; repeat++) {
      const double start = MPI_Wtime();
      PetscCall(MatMult(op.matrix, in, out));
      seconds = fmin(seconds, MPI_Wtime() - start);
      peak = fmax(peak, Peak(kernels[k]));
    }
    printf("{\"kernel\": \"%s\", \"gflops\": %.4g, \"peak\": %.4g, \"ns_per_unknown\": %.4g}\n",
           kernels[k]->name, 1e-9 * space->element_count * TgKernelFlops(&op.batches.rule) / seconds, peak,
           1e9 * seconds / (TG_FIELDS * space->total));
  }
  PetscCall(VecDestroy(&in));
  PetscCall(VecDestroy(&out));
  PetscCall(TgOperatorDestroy(&op));
  PetscFunctionReturn(PETSC_SUCCESS);
}

int main(int argc, char **argv)
{
  TgGap *gap = NULL;
  TgMesh *mesh = NULL;
  TgSpace space = {0};
  PetscCall(PetscInitialize(&argc, &argv, NULL, NULL));
  TgStatus status = TgGapCreateSine(0.2, &gap);
  if (!status)
    status = TgMeshCreate(&(TgChannel){.top = gap, .gap = gap}, 0.04, (TgResolution){.across = 56}, &mesh);
  if (!status) status = TgSpaceCreate(PETSC_COMM_SELF, mesh, 4, &space);
  if (status) (void)fprintf(stderr, "kernel_bench: %s\n", TgLastError());
  else PetscCall(Measure(&space));
  TgSpaceDestroy(&space);
  TgMeshDestroy(mesh);
  TgGapDestroy(gap);
  PetscCall(PetscFinalize());
  return (int)status;
}
