/* The flow, which bounds the conductance from below. With s = (y - bottom)/h, and derivatives at fixed y,
 *
 *     (u, w) = A_y,     v = -div A,     A = q (3s^2 - 2s^3) + V h s (1 - s)^2 + the sum of a_n B_n(s),
 *
 * has no divergence and meets the walls, for any a_n(x, z) and q = the mean flux + (chi_z, -chi_x). B_n'' is
 * the Legendre polynomial of degree n >= 2, and B_n and B_n' vanish on both walls. The dissipation is the
 * integral of
 *
 *     |vorticity|^2 = |A_yy + grad div A|^2 + (A^x_zy - A^z_xy)^2.
 *
 * Output 3 k + i is the coefficient of degree k of its component i. Reynolds keeps only |A_yy|^2.
 */
#include "base/hardware.h"
#include "base/legendre.h"
#include "surface/form.h"

#include <math.h>

/* Each shape is even or odd about s = 1/2. So that of the sliding wall comes in two parts; and that of q
 * lacks the constant 1/2, which would only multiply div q = 0. B_n is shape n + 1. */
enum { SLIDE_EVEN, SLIDE_ODD, FLUX };
enum { CHI_X, CHI_XX, CHI_Z, CHI_XZ, CHI_ZZ, CHI_TERMS };
enum { AX, AX_X, AX_XX, AX_Z, AX_XZ, AZ, AZ_X, AZ_Z, AZ_XZ, AZ_ZZ, MODE_TERMS };
enum { STRIDE = TG_TERM_STRIDE, MOST_DEGREES = TG_SURFACE_MOST_MODES + 3 };
static const double ROOT3 = 1.7320508075688772;

/* phi[d] is the shape's d-th derivative in s. */
static void EvaluateShape(int shape, double side, double s, double phi[3])
{
  const double t = 2 * s - 1, bulge = 1 - t * t;
  const double cubics[][3] = {[SLIDE_EVEN] = {side * bulge / 8, -side * t / 2, -side},
                              [SLIDE_ODD] = {-t * bulge / 8, (3 * t * t - 1) / 4, 3 * t},
                              [FLUX] = {t * (3 - t * t) / 4, 1.5 * bulge, -6 * t}};
  if (shape <= FLUX) {
    for (int d = 0; d < 3; d++) phi[d] = cubics[shape][d];
    return;
  }
  const int n = shape - 1;
  double P[MOST_DEGREES], integral[3]; /* of P_(n-1), P_n and P_(n+1) */
  TgLegendre(s, n + 3, P);
  for (int k = n - 1; k <= n + 1; k++) integral[k - n + 1] = (P[k + 1] - P[k - 1]) / (4 * k + 2);
  const double norm = sqrt(2 * n + 1);
  phi[0] = norm * (integral[2] - integral[0]) / (4 * n + 2);
  phi[1] = norm * integral[1];
  phi[2] = norm * P[n];
}

static TgFilmShape ProjectShape(int index, double side)
{
  const int n = index < FLUX ? index : index - 1, count = n + 3;
  double s[MOST_DEGREES], weights[MOST_DEGREES], P[MOST_DEGREES], phi[3];
  TgFilmShape shape = {0};
  TgGaussRule(count, s, weights);
  for (int i = 0; i < count; i++) {
    const double t = 2 * s[i] - 1;
    TgLegendre(s[i], count, P);
    EvaluateShape(index, side, s[i], phi);
    for (int k = n < 2 ? 2 - n : 0; k < 5; k++) {
      const int degree = shape.degree[k] = n - 2 + k;
      const double test = weights[i] * sqrt(2 * degree + 1) * P[degree];
      if (k == 2) shape.second += test * phi[2];
      if (k % 2) {
        shape.first[k / 2] += test * phi[1];
        shape.t_second[k / 2] += test * t * phi[2];
      } else {
        shape.phi[k / 2] += test * phi[0];
        shape.t_first[k / 2] += test * t * phi[1];
        shape.tt_second[k / 2] += test * t * t * phi[2];
      }
    }
  }
  return shape;
}

/* ---- One mode at one point ---- */

/* The derivatives of s at fixed y, which are linear in t: s_i = d[0][i] + t d[1][i], and s_ij likewise is in
 * dd[.][i + j]. */
typedef struct {
  TgLanes d[2][2], dd[2][3], inverse;
} Slopes;

/* A mode's coefficient: a[j], its derivatives d[j][i] along i, and the gradient of its divergence. */
typedef struct {
  TgLanes a[2], d[2][2], grad_div[2];
} Mode;

TG_FILM_INLINE void FindSlopes(const TgFilmGap *gap, Slopes *s)
{
  s->inverse = gap->inverse;
  for (int i = 0; i < 2; i++) {
    s->d[0][i] = -gap->mid_d[i] * gap->inverse;
    s->d[1][i] = -0.5 * gap->h_d[i] * gap->inverse;
  }
  for (int k = 0; k < 3; k++) {
    const int i = k / 2, j = k - i;
    s->dd[0][k] = 2 * (s->d[0][i] * s->d[1][j] + s->d[0][j] * s->d[1][i]) - gap->mid_dd[k] * gap->inverse;
    s->dd[1][k] = 4 * s->d[1][i] * s->d[1][j] - 0.5 * gap->h_dd[k] * gap->inverse;
  }
}

TG_FILM_INLINE void FluxMode(const TgFilmDrive *drive, const TgLanes *chi, Mode *q)
{
  *q = (Mode){
      .a = {chi[CHI_Z * STRIDE], -chi[CHI_X * STRIDE]},
      .d = {{chi[CHI_XZ * STRIDE], chi[CHI_ZZ * STRIDE]}, {-chi[CHI_XX * STRIDE], -chi[CHI_XZ * STRIDE]}}};
  for (int j = 0; j < 2; j++) q->a[j] += drive->mean[j];
}

TG_FILM_INLINE void SlideMode(const TgFilmGap *gap, const double V[2], Mode *mode)
{
  for (int j = 0; j < 2; j++) {
    mode->a[j] = V[j] * gap->h;
    for (int i = 0; i < 2; i++) mode->d[j][i] = V[j] * gap->h_d[i];
    mode->grad_div[j] = V[0] * gap->h_dd[j] + V[1] * gap->h_dd[j + 1];
  }
}

TG_FILM_INLINE void HigherMode(const TgLanes *terms, int n, Mode *mode)
{
  const TgLanes *const a = terms + (CHI_TERMS + (n - 2) * MODE_TERMS) * STRIDE;
  *mode = (Mode){.a = {a[AX * STRIDE], a[AZ * STRIDE]},
                 .d = {{a[AX_X * STRIDE], a[AX_Z * STRIDE]}, {a[AZ_X * STRIDE], a[AZ_Z * STRIDE]}},
                 .grad_div = {a[AX_XX * STRIDE] + a[AZ_XZ * STRIDE], a[AX_XZ * STRIDE] + a[AZ_ZZ * STRIDE]}};
}

/* Adds the vorticity of A = a phi(s). Summing over j, its components i = x, z and then y are
 *
 *     (div a)_i phi + (s_i div a + s_j a^j_i + s_ij a^j) phi' + (s_i s_j a^j + a^i/h^2) phi'',
 *     ((a^x/h)_z - (a^z/h)_x) phi' + (s_z a^x - s_x a^z) phi''/h.
 */
TG_FILM_INLINE void AddVorticity(const TgFilmShape *shape, const Slopes *s, const Mode *m,
                                 TgLanes *restrict out)
{
  const TgLanes div = m->d[0][0] + m->d[1][1];
  TgLanes along[2], turn[2]; /* s_j a^j, and the factor of phi'' in y, by powers of t */
  for (int p = 0; p < 2; p++) {
    along[p] = s->d[p][0] * m->a[0] + s->d[p][1] * m->a[1];
    turn[p] = (s->d[p][1] * m->a[0] - s->d[p][0] * m->a[1]) * s->inverse;
  }
#pragma GCC unroll 2
  for (int i = 0; i < 2; i++) {
    TgLanes first[2];
    for (int p = 0; p < 2; p++)
      first[p] = s->d[p][i] * div + s->d[p][0] * m->d[0][i] + s->d[p][1] * m->d[1][i] +
                 s->dd[p][i] * m->a[0] + s->dd[p][i + 1] * m->a[1];
    const TgLanes second[3] = {s->d[0][i] * along[0] + s->inverse * s->inverse * m->a[i],
                               s->d[0][i] * along[1] + s->d[1][i] * along[0], s->d[1][i] * along[1]};
    for (int k = 0; k < 3; k++)
      out[3 * shape->degree[2 * k] + i] +=
          shape->phi[k] * m->grad_div[i] + shape->t_first[k] * first[1] + shape->tt_second[k] * second[2];
    for (int k = 0; k < 2; k++)
      out[3 * shape->degree[2 * k + 1] + i] += shape->first[k] * first[0] + shape->t_second[k] * second[1];
    out[3 * shape->degree[2] + i] += shape->second * second[0];
  }
  const TgLanes curl = (m->d[0][1] - m->d[1][0]) * s->inverse + 2 * turn[1];
  for (int k = 0; k < 2; k++)
    out[3 * shape->degree[2 * k + 1] + 2] += shape->first[k] * curl + shape->t_second[k] * turn[1];
  out[3 * shape->degree[2] + 2] += shape->second * turn[0];
}

/* The transpose of AddVorticity. */
TG_FILM_INLINE void TestVorticity(const TgFilmShape *shape, const Slopes *s, const TgLanes *out, Mode *m)
{
  const TgLanes *const at[5] = {out + 3 * shape->degree[0], out + 3 * shape->degree[1],
                                out + 3 * shape->degree[2], out + 3 * shape->degree[3],
                                out + 3 * shape->degree[4]};
  const TgLanes curl = (shape->first[0] * at[1][2] + shape->first[1] * at[3][2]) * s->inverse;
  const TgLanes turn[2] = {shape->second * at[2][2] * s->inverse,
                           (shape->t_second[0] * at[1][2] + shape->t_second[1] * at[3][2]) * s->inverse +
                               2 * curl};
  TgLanes div = {0}, along[2] = {0};
  *m =
      (Mode){.a = {s->d[0][1] * turn[0] + s->d[1][1] * turn[1], -s->d[0][0] * turn[0] - s->d[1][0] * turn[1]},
             .d = {{{0}, curl}, {-curl, {0}}}};
#pragma GCC unroll 2
  for (int i = 0; i < 2; i++) {
    const TgLanes first[2] = {shape->first[0] * at[1][i] + shape->first[1] * at[3][i],
                              shape->t_first[0] * at[0][i] + shape->t_first[1] * at[2][i] +
                                  shape->t_first[2] * at[4][i]};
    const TgLanes second[3] = {
        shape->second * at[2][i], shape->t_second[0] * at[1][i] + shape->t_second[1] * at[3][i],
        shape->tt_second[0] * at[0][i] + shape->tt_second[1] * at[2][i] + shape->tt_second[2] * at[4][i]};
    m->grad_div[i] = shape->phi[0] * at[0][i] + shape->phi[1] * at[2][i] + shape->phi[2] * at[4][i];
    m->a[i] += s->inverse * s->inverse * second[0];
#pragma GCC unroll 2
    for (int p = 0; p < 2; p++) {
      div += s->d[p][i] * first[p];
      along[p] += s->d[0][i] * second[p] + s->d[1][i] * second[p + 1];
      for (int j = 0; j < 2; j++) {
        m->d[j][i] += s->d[p][j] * first[p];
        m->a[j] += s->dd[p][i + j] * first[p];
      }
    }
  }
  for (int j = 0; j < 2; j++) {
    m->d[j][j] += div;
    m->a[j] += s->d[0][j] * along[0] + s->d[1][j] * along[1];
  }
}

/* ---- Stokes ---- */

TG_VECTOR_CLONES static void FlowForward(const TgFilmForm *form, const TgFilmGap *gap,
                                         const TgFilmDrive *drive, const TgLanes *terms, TgLanes *outputs)
{
  Slopes s;
  Mode mode;
  FindSlopes(gap, &s);
  for (int k = 0; k < form->outputs; k++) outputs[k] = (TgLanes){0};
  FluxMode(drive, terms, &mode);
  AddVorticity(&form->shape[FLUX], &s, &mode, outputs);
  for (int n = 2; n <= form->modes; n++) {
    HigherMode(terms, n, &mode);
    AddVorticity(&form->shape[n + 1], &s, &mode, outputs);
  }
  if (drive->V[0] == 0 && drive->V[1] == 0) return;
  SlideMode(gap, drive->V, &mode);
  for (int part = SLIDE_EVEN; part <= SLIDE_ODD; part++) AddVorticity(&form->shape[part], &s, &mode, outputs);
}

TG_VECTOR_CLONES static void FlowBackward(const TgFilmForm *form, const TgFilmGap *gap,
                                          const TgLanes *outputs, TgLanes *terms)
{
  Slopes s;
  Mode m;
  FindSlopes(gap, &s);
  TestVorticity(&form->shape[FLUX], &s, outputs, &m);
  terms[CHI_X * STRIDE] = -m.a[1];
  terms[CHI_Z * STRIDE] = m.a[0];
  terms[CHI_XX * STRIDE] = -m.d[1][0];
  terms[CHI_XZ * STRIDE] = m.d[0][0] - m.d[1][1];
  terms[CHI_ZZ * STRIDE] = m.d[0][1];
  for (int n = 2; n <= form->modes; n++) {
    TgLanes *const a = terms + (CHI_TERMS + (n - 2) * MODE_TERMS) * STRIDE;
    TestVorticity(&form->shape[n + 1], &s, outputs, &m);
    a[AX * STRIDE] = m.a[0];
    a[AZ * STRIDE] = m.a[1];
    a[AX_X * STRIDE] = m.d[0][0];
    a[AX_Z * STRIDE] = m.d[0][1];
    a[AZ_X * STRIDE] = m.d[1][0];
    a[AZ_Z * STRIDE] = m.d[1][1];
    a[AX_XX * STRIDE] = a[AZ_XZ * STRIDE] = m.grad_div[0];
    a[AX_XZ * STRIDE] = a[AZ_ZZ * STRIDE] = m.grad_div[1];
  }
}

void TgFilmVelocity(const TgFilmForm *form, const TgFilmGap *gap, const TgFilmDrive *drive,
                    const TgLanes *terms, double s, TgLanes velocity[3])
{
  Slopes slopes;
  FindSlopes(gap, &slopes);
  for (int i = 0; i < 3; i++) velocity[i] = (TgLanes){0};
  for (int shape = 0; shape <= form->modes + 1; shape++) {
    Mode m;
    double phi[3];
    if (shape < FLUX) SlideMode(gap, drive->V, &m);
    else if (shape == FLUX) FluxMode(drive, terms, &m);
    else HigherMode(terms, shape - 1, &m);
    EvaluateShape(shape, form->side, s, phi);
    for (int j = 0; j < 2; j++) {
      velocity[2 * j] += m.a[j] * phi[1] * gap->inverse;
      velocity[1] -= m.d[j][j] * phi[0] + m.a[j] * (slopes.d[0][j] + (2 * s - 1) * slopes.d[1][j]) * phi[1];
    }
  }
}

/* ---- Reynolds, and the term in eps^2 ---- */

/* The coefficients of A_yy, of degree 1 and then 0. The terms are chi_x and chi_z. */
TG_VECTOR_CLONES static void ThinFlowForward(const TgFilmForm *form, const TgFilmGap *gap,
                                             const TgFilmDrive *drive, const TgLanes *chi, TgLanes *outputs)
{
  (void)form;
  const TgLanes curl[2] = {chi[STRIDE], -chi[0]};
  for (int j = 0; j < 2; j++) {
    const TgLanes pressed = curl[j] + drive->mean[j] - drive->V[j] / 2 * gap->h;
    outputs[j] = 2 * ROOT3 * gap->inverse * gap->inverse * pressed;
    outputs[2 + j] = drive->V[j] * gap->inverse;
  }
}

TG_VECTOR_CLONES static void ThinFlowBackward(const TgFilmForm *form, const TgFilmGap *gap,
                                              const TgLanes *outputs, TgLanes *chi)
{
  (void)form;
  chi[STRIDE] = 2 * ROOT3 * gap->inverse * gap->inverse * outputs[0];
  chi[0] = -2 * ROOT3 * gap->inverse * gap->inverse * outputs[1];
}

/* What Reynolds leaves out of |grad u|^2 at this order: u_x, u_z, w_x, w_z and v_y. They are quadratic in s,
 * so the outputs can be their values at three Gauss points. */
TG_VECTOR_CLONES static void SecondOrderForward(const TgFilmForm *form, const TgFilmGap *gap,
                                                const TgFilmDrive *drive, const TgLanes *chi,
                                                TgLanes *outputs)
{
  const double node = sqrt(0.6), roots[3] = {sqrt(5 / 18.0), sqrt(8 / 18.0), sqrt(5 / 18.0)};
  Slopes s;
  Mode q;
  FindSlopes(gap, &s);
  FluxMode(drive, chi, &q);
  for (int k = 0; k < 3; k++) {
    const double t = (k - 1) * node;
    TgLanes *const out = outputs + 5 * k;
    for (int j = 0; j < 2; j++) {
      const TgLanes u_s = -6 * t * q.a[j] * gap->inverse + drive->V[j] * (3 * t - form->side);
      for (int i = 0; i < 2; i++) {
        const TgLanes at_fixed_s = 1.5 * (1 - t * t) * (q.d[j][i] + 2 * q.a[j] * s.d[1][i]) * gap->inverse;
        out[2 * j + i] = roots[k] * (at_fixed_s + u_s * (s.d[0][i] + t * s.d[1][i]));
      }
    }
    out[4] = out[0] + out[3];
  }
}

/* ---- The forms ---- */

enum { CHI = TG_ODD_IN_X | TG_ODD_IN_Z | TG_DX | TG_DZ, CURVATURE = TG_DXX | TG_DXZ | TG_DZZ };

void TgFilmFlowForm(int modes, double side, TgFilmForm *form)
{
  *form = (TgFilmForm){.forward = modes ? FlowForward : ThinFlowForward,
                       .backward = modes ? FlowBackward : ThinFlowBackward,
                       .is_flow = true,
                       .modes = modes,
                       .outputs = modes ? 3 * (modes + 3) : 4,
                       .tail = 3 * (modes + 1),
                       .side = side};
  for (int shape = 0; modes && shape <= modes + 1; shape++) form->shape[shape] = ProjectShape(shape, side);
  TgFilmAddField(form, modes ? CHI | CURVATURE : CHI);
  for (int n = 2; n <= modes; n++) {
    TgFilmAddField(form, TG_ODD_IN_X | TG_VALUE | TG_DX | TG_DXX | TG_DZ | TG_DXZ);
    TgFilmAddField(form, TG_ODD_IN_Z | TG_VALUE | TG_DX | TG_DZ | TG_DXZ | TG_DZZ);
  }
}

void TgFilmSecondOrderForm(double side, TgFilmForm *form)
{
  *form = (TgFilmForm){.forward = SecondOrderForward, .outputs = 15, .side = side};
  TgFilmAddField(form, CHI | CURVATURE);
}
