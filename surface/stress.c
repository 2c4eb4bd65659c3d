/* The stress, which bounds the conductance from above. sigma stands for grad u - p I. Its columns x and z are
 * sums of fields times L_n(s), the orthonormal Legendre polynomials, and each row i is in equilibrium if
 *
 *     sigma_iy = any function of (x, z) - T_i,
 *     T_i = the integral over y of (sigma_ix,x + sigma_iz,z + dp_i).
 *
 * With m and d for half the sum and the difference of sigma_xx and sigma_zz, the energy is the integral of
 *
 *     |deviator|^2 = sigma_xy^2 + sigma_zy^2 + (2/3) (sigma_yy - m)^2 + 2 d^2 + the other four squares,
 *
 * less twice the work of the sliding wall. The three free functions are chosen to remove degree 0 from the
 * first three squares, and the work is taken into them by completing the square. Reynolds keeps only m, of
 * degree 0, which is minus the pressure.
 */
#include "base/hardware.h"
#include "base/legendre.h"
#include "surface/form.h"

#include <math.h>

/* The terms of degree n. Its outputs are T_x, T_z and T_y + m, of degree n + 1, and the entries of degree n.
 */
enum { M, M_X, M_Z, D, D_X, D_Z, XZ, XZ_Z, ZX, ZX_X, YX, YX_X, YZ, YZ_Z, MODE_TERMS };
enum { ROW_X, ROW_Z, ROW_Y, OUT_D, OUT_XZ, OUT_ZX, OUT_YX, OUT_YZ, MODE_OUTPUTS };
enum { STRIDE = TG_TERM_STRIDE };
static const double ROOT2 = 1.4142135623730951, ROOT3 = 1.7320508075688772, ROOT_2_3 = 0.816496580927726;

/* L_n on the sliding wall, times the y of the normal that points out of the fluid. */
TG_FILM_INLINE double OnWall(const TgFilmForm *form, int n)
{
  return (n % 2 ? 1 : -form->side) * sqrt(2 * n + 1);
}

/* The integral of L_n over s is c_(n+1) L_(n+1) - c_n L_(n-1), with c_n = 1/(2 sqrt(4 n^2 - 1)). So a row
 * r(x, z) of degree n adds to T
 *
 *     c_(n+1) (h div r - n r . grad h) L_(n+1) - (r . grad mid) L_n
 *         - c_n (h div r + (n + 1) r . grad h) L_(n-1).
 */
TG_VECTOR_CLONES static void StressForward(const TgFilmForm *form, const TgFilmGap *gap,
                                           const TgFilmDrive *drive, const TgLanes *restrict terms,
                                           TgLanes *restrict outputs)
{
  TgLanes before[3] = {0}, here[3] = {0}; /* T of degrees n - 1 and n, so far */
  for (int n = 0; n <= form->modes; n++) {
    const TgLanes *const t = terms + n * MODE_TERMS * STRIDE;
    TgLanes *const out = outputs + n * MODE_OUTPUTS;
    const TgLanes m = t[M * STRIDE], d = t[D * STRIDE];
    const TgLanes row[3][2] = {
        {m + d, t[XZ * STRIDE]}, {t[ZX * STRIDE], m - d}, {t[YX * STRIDE], t[YZ * STRIDE]}};
    TgLanes div[3] = {t[M_X * STRIDE] + t[D_X * STRIDE] + t[XZ_Z * STRIDE],
                      t[M_Z * STRIDE] - t[D_Z * STRIDE] + t[ZX_X * STRIDE],
                      t[YX_X * STRIDE] + t[YZ_Z * STRIDE]};
    for (int i = 0; n == 0 && i < 2; i++) div[i] += drive->mean[i];
    here[ROW_Y] += m;
#pragma GCC unroll 3
    for (int i = 0; i < 3; i++) {
      const TgLanes spread = gap->h * div[i], wedge = row[i][0] * gap->h_d[0] + row[i][1] * gap->h_d[1];
      const double weight = i == ROW_Y ? ROOT_2_3 : 1;
      if (n >= 2)
        out[i - 2 * MODE_OUTPUTS] = weight * (before[i] - form->c[n] * (spread + (n + 1.0) * wedge));
      before[i] = here[i] - row[i][0] * gap->mid_d[0] - row[i][1] * gap->mid_d[1];
      here[i] = form->c[n + 1] * (spread - (double)n * wedge);
      if (n < form->modes) continue;
      out[i - MODE_OUTPUTS] = weight * before[i];
      out[i] = weight * here[i];
    }
    out[OUT_D] = ROOT2 * d;
    out[OUT_XZ] = row[ROW_X][1];
    out[OUT_ZX] = row[ROW_Z][0];
    out[OUT_YX] = row[ROW_Y][0];
    out[OUT_YZ] = row[ROW_Y][1];
  }
  for (int i = 0; i < 2; i++) outputs[form->tail + i] = -here[i];
  if (drive->V[0] == 0 && drive->V[1] == 0) return;
  for (int n = 1; n <= form->modes + 1; n++)
    for (int i = 0; i < 2; i++)
      outputs[(n - 1) * MODE_OUTPUTS + i] += OnWall(form, n) * drive->V[i] * gap->inverse;
}

TG_VECTOR_CLONES static void StressBackward(const TgFilmForm *form, const TgFilmGap *gap,
                                            const TgLanes *restrict outputs, TgLanes *restrict terms)
{
  TgLanes before[3] = {0}, here[3] = {0};
  for (int n = 0; n <= form->modes; n++) {
    TgLanes *const t = terms + n * MODE_TERMS * STRIDE, row[3][2], div[3];
    const TgLanes *const out = outputs + n * MODE_OUTPUTS, m = here[ROW_Y];
#pragma GCC unroll 3
    for (int i = 0; i < 3; i++) {
      const TgLanes after = (i == ROW_Y ? ROOT_2_3 : 1) * out[i];
      const TgLanes up = form->c[n + 1] * after, down = form->c[n] * before[i];
      const TgLanes wedge = -(double)n * up - (n + 1.0) * down;
      div[i] = gap->h * (up - down);
      for (int j = 0; j < 2; j++) row[i][j] = wedge * gap->h_d[j] - here[i] * gap->mid_d[j];
      before[i] = here[i];
      here[i] = after;
    }
    t[M_X * STRIDE] = t[D_X * STRIDE] = t[XZ_Z * STRIDE] = div[ROW_X];
    t[M_Z * STRIDE] = t[ZX_X * STRIDE] = div[ROW_Z];
    t[D_Z * STRIDE] = -div[ROW_Z];
    t[YX_X * STRIDE] = t[YZ_Z * STRIDE] = div[ROW_Y];
    t[M * STRIDE] = row[ROW_X][0] + row[ROW_Z][1] + m;
    t[D * STRIDE] = row[ROW_X][0] - row[ROW_Z][1] + ROOT2 * out[OUT_D];
    t[XZ * STRIDE] = row[ROW_X][1] + out[OUT_XZ];
    t[ZX * STRIDE] = row[ROW_Z][0] + out[OUT_ZX];
    t[YX * STRIDE] = row[ROW_Y][0] + out[OUT_YX];
    t[YZ * STRIDE] = row[ROW_Y][1] + out[OUT_YZ];
  }
}

/* Minus a third of the trace. */
void TgFilmPressure(const TgFilmForm *form, const TgLanes *terms, const TgLanes *outputs, double s,
                    TgLanes *pressure)
{
  double P[TG_SURFACE_MOST_MODES + 2];
  TgLegendre(s, form->modes + 2, P);
  *pressure = (TgLanes){0};
  for (int n = 0; n <= form->modes; n++)
    *pressure += sqrt(2 * n + 3) * P[n + 1] / (3 * ROOT_2_3) * outputs[n * MODE_OUTPUTS + ROW_Y] -
                 (n ? sqrt(2 * n + 1) * P[n] : 0) * terms[(n * MODE_TERMS + M) * STRIDE];
}

/* ---- Reynolds, whose terms are m_x and m_z ---- */

TG_VECTOR_CLONES static void ThinStressForward(const TgFilmForm *form, const TgFilmGap *gap,
                                               const TgFilmDrive *drive, const TgLanes *terms,
                                               TgLanes *outputs)
{
  for (int i = 0; i < 2; i++)
    outputs[i] =
        form->c[1] * gap->h * (terms[i * STRIDE] + drive->mean[i]) + ROOT3 * drive->V[i] * gap->inverse;
}

TG_VECTOR_CLONES static void ThinStressBackward(const TgFilmForm *form, const TgFilmGap *gap,
                                                const TgLanes *outputs, TgLanes *terms)
{
  for (int i = 0; i < 2; i++) terms[i * STRIDE] = form->c[1] * gap->h * outputs[i];
}

/* ---- The forms ---- */

void TgFilmStressForm(int modes, double side, TgFilmForm *form)
{
  *form = (TgFilmForm){.forward = modes ? StressForward : ThinStressForward,
                       .backward = modes ? StressBackward : ThinStressBackward,
                       .modes = modes,
                       .outputs = modes ? MODE_OUTPUTS * (modes + 1) : 2,
                       .tail = MODE_OUTPUTS * (modes + 1),
                       .couette = -(modes + 2) * (modes + 2),
                       .side = side};
  for (int n = 1; n <= modes + 1; n++) form->c[n] = 0.5 / sqrt(4 * n * n - 1);
  if (!modes) TgFilmAddField(form, TG_DX | TG_DZ);
  for (int n = 0; modes && n <= modes; n++) {
    TgFilmAddField(form, TG_VALUE | TG_DX | TG_DZ);                     /* m */
    TgFilmAddField(form, TG_VALUE | TG_DX | TG_DZ);                     /* d */
    TgFilmAddField(form, TG_VALUE | TG_DZ | TG_ODD_IN_X | TG_ODD_IN_Z); /* xz */
    TgFilmAddField(form, TG_VALUE | TG_DX | TG_ODD_IN_X | TG_ODD_IN_Z); /* zx */
    TgFilmAddField(form, TG_VALUE | TG_DX | TG_ODD_IN_X);               /* yx */
    TgFilmAddField(form, TG_VALUE | TG_DZ | TG_ODD_IN_Z);               /* yz */
  }
}
