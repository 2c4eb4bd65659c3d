/* Walls for the tests of surfaces: sums of waves, as formulas and as maps. */
#ifndef TG_TESTS_SURFACE_WALLS_H
#define TG_TESTS_SURFACE_WALLS_H

#include "check.h"
#include "surface/surface.h"

enum { MOST_WAVES = 6 };

/* size cos(2 pi (m x + n z) + phase) */
typedef struct {
  double size;
  int m, n;
  double phase;
} Wave;

/* If `bend` is given, the top is that function of its waves. It sets f[d] to its d-th derivative. */
typedef struct {
  Wave bottom[MOST_WAVES], top[MOST_WAVES];
  void (*bend)(double u, double rounding, double f[3]);
} Walls;

/* The bottom or the top at a point, with no rounding. */
double Height(const Walls *walls, bool of_top, double x, double z);

/* It borrows the walls. */
TgSurfaceProblem OfFormulas(const Walls *walls, double eps, double digits);
/* The walls at the pixels' centres, of x and z from 0 to `part`. The caller frees maps.bottom. */
TgSurfaceProblem OfMaps(const Walls *walls, int nx, int nz, double part, double eps, double digits);

/* A gap near 1, whose waves' sizes add up to `roughness` or less. */
Walls RandomWalls(uint64_t *seed, int highest, double roughness, bool has_flat_bottom);

/* On MPI_COMM_SELF. */
TgSurfaceSummary Summarise(TgSurfaceProblem problem, TgStatus expected);

/* Entries 0 to 3 are those of K, and then come dragged and drag. */
enum { LAW_ENTRIES = 12 };
double Entry(const TgSurfaceLaw *law, int entry);
/* In both models, every interval of the one meets that of the other, unless either has none. */
void AssertOverlap(const TgSurfaceSummary *a, const TgSurfaceSummary *b);

#endif
