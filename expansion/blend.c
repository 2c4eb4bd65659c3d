#include "expansion/blend.h"

#include "base/hardware.h"
#include "text/arrays.h"
#include "text/status.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

enum { KEPT_SECTIONS = 80, POINTS_AT_ONCE = TG_QUAD };
static const size_t KEPT_PANEL_BYTES = 64 << 20;

/* A section is the Legendre coefficients at one x, as [group][degree]. */
struct TgBlend {
  const TgTerms *terms;
  int term_count, degrees, groups, section_size;
  TgBlendGroup *weights; /* [group][term][quantity] */
  int *used;             /* [group]: how many of the degrees its terms have */

  int kept_panels, *panel_in_slot;
  TgBlendGroup *panels; /* [slot][node], a section each */
  int newest, last_used;
  double section_x[KEPT_SECTIONS];
  TgBlendGroup *sections;
};

TgStatus TgBlendCreate(const TgTerms *terms, int max_order, int groups, TgBlend **created)
{
  TgBlend *const blend = *created = malloc(sizeof *blend);
  if (!blend) return TgOutOfMemory();
  *blend =
      (TgBlend){terms, max_order / 2 + 1, max_order + 4, groups, groups * (max_order + 4), .weights = NULL};
  const size_t section = (size_t)blend->section_size * sizeof(TgBlendGroup);
  blend->kept_panels =
      (int)fmin(terms->panel_count, 2 + (double)KEPT_PANEL_BYTES / (double)(TG_PANEL_NODES * section));
  blend->weights = calloc((size_t)groups * blend->term_count * TG_QUANTITY_COUNT, sizeof(TgBlendGroup));
  blend->used = calloc((size_t)groups, sizeof(int));
  blend->panel_in_slot = malloc((size_t)blend->kept_panels * sizeof(int));
  blend->panels = malloc((size_t)blend->kept_panels * TG_PANEL_NODES * section);
  blend->sections = malloc(KEPT_SECTIONS * section);
  if (!blend->weights || !blend->used || !blend->panel_in_slot || !blend->panels || !blend->sections) {
    TgBlendDestroy(blend);
    *created = NULL;
    return TgOutOfMemory();
  }
  for (int slot = 0; slot < blend->kept_panels; slot++) blend->panel_in_slot[slot] = -1;
  for (int i = 0; i < KEPT_SECTIONS; i++) blend->section_x[i] = -1;
  return TG_OK;
}

void TgBlendDestroy(TgBlend *blend)
{
  if (!blend) return;
  free(blend->weights);
  free(blend->used);
  free(blend->panel_in_slot);
  free(blend->panels);
  free(blend->sections);
  free(blend);
}

void TgBlendAdd(TgBlend *blend, int group, int sum, int order, TgQuantity quantity, double weight)
{
  blend->weights[(group * blend->term_count + order / 2) * TG_QUANTITY_COUNT + quantity].at[sum] += weight;
  if (weight != 0 && blend->used[group] < order + 4) blend->used[group] = order + 4;
}

static bool IsZero(const TgBlendGroup *group)
{
  for (int i = 0; i < TG_BLEND_WIDTH; i++)
    if (group->at[i] != 0) return false;
  return true;
}

/* The smallest terms, which come last, are added first. */
TG_VECTOR_CLONES static void SumPanel(const TgBlend *blend, int panel, TgBlendGroup *sections)
{
  memset(sections, 0, TG_PANEL_NODES * (size_t)blend->section_size * sizeof *sections);
  for (int group = 0; group < blend->groups; group++)
    for (int k = blend->term_count - 1; k >= 0; k--)
      for (int quantity = 0; quantity < TG_QUANTITY_COUNT; quantity++) {
        const TgBlendGroup *const weights =
            &blend->weights[(group * blend->term_count + k) * TG_QUANTITY_COUNT + quantity];
        if (IsZero(weights)) continue;
        const TgQuad weight[2] = {((const TgQuad *)weights)[0], ((const TgQuad *)weights)[1]};
        const int degrees = 2 * k + 4;
        TgNodal *const rows = TgRowsOf(blend->terms->panels[panel], 2 * k, quantity);
        for (int node = 0; node < TG_PANEL_NODES; node++) {
          TgQuad *const sum = (TgQuad *)(sections + node * blend->section_size + group * blend->degrees);
          for (int n = 0; n < degrees; n++)
            for (int half = 0; half < 2; half++) sum[2 * n + half] += rows[n][node] * weight[half];
        }
      }
}

TG_VECTOR_CLONES static void InterpolateSections(const TgBlend *blend, double t, const TgBlendGroup *sections,
                                                 TgBlendGroup *section)
{
  const TgPanelRule *const rule = TgGetPanelRule();
  double weights[TG_PANEL_NODES], total = 0;
  for (int i = 0; i < TG_PANEL_NODES; i++) {
    weights[i] = rule->barycentric[i] / (t == rule->points[i] ? 1e-100 : t - rule->points[i]);
    total += weights[i];
  }
  for (int i = 0; i < TG_PANEL_NODES; i++) weights[i] /= total;
  /* The number of degrees is even. */
  for (int group = 0; group < blend->groups; group++)
    for (int n = group * blend->degrees; n < group * blend->degrees + blend->used[group]; n += 2) {
      TgQuad sums[4] = {{0}};
      for (int i = 0; i < TG_PANEL_NODES; i++)
        for (int k = 0; k < 4; k++)
          sums[k] += weights[i] * ((const TgQuad *)(sections + i * blend->section_size + n))[k];
      for (int k = 0; k < 4; k++) ((TgQuad *)(section + n))[k] = sums[k];
    }
}

static const TgBlendGroup *SectionAt(TgBlend *blend, double x)
{
  for (int i = 0; i < KEPT_SECTIONS; i++) {
    if (blend->section_x[blend->last_used] == x)
      return blend->sections + blend->last_used * blend->section_size;
    blend->last_used = (blend->last_used + 1) % KEPT_SECTIONS;
  }
  const int panel = TgFindInterval(blend->terms->panel_count, blend->terms->breaks, x);
  const int slot = panel % blend->kept_panels;
  TgBlendGroup *const sections = blend->panels + (size_t)slot * TG_PANEL_NODES * (size_t)blend->section_size;
  if (blend->panel_in_slot[slot] != panel) SumPanel(blend, panel, sections);
  blend->panel_in_slot[slot] = panel;

  blend->last_used = blend->newest = (blend->newest + 1) % KEPT_SECTIONS;
  blend->section_x[blend->newest] = x;
  TgBlendGroup *const section = blend->sections + blend->newest * blend->section_size;
  const double *const ends = blend->terms->breaks + panel;
  InterpolateSections(blend, (x - ends[0]) / (ends[1] - ends[0]), sections, section);
  return section;
}

/* At up to POINTS_AT_ONCE points, which share each load and hide the latency of Legendre's recurrence. */
TG_VECTOR_CLONES static void SumLegendre(const TgBlend *blend, const TgBlendGroup *section, int count,
                                         const double *s, TgBlendGroup *values)
{
  TgQuad legendre[TG_MAX_ROWS + 1];
  TgQuad before = legendre[0] = (TgQuad){1, 1, 1, 1};
  const TgQuad t = 2 * (TgQuad){s[0], s[count > 1], s[count > 2 ? 2 : 0], s[count - 1]} - 1;
  TgQuad last = legendre[1] = t;
  for (int n = 1; n < blend->degrees - 1; n++) {
    const double ratio = n / (n + 1.0);
    legendre[n + 1] = (1 + ratio) * t * last - ratio * before;
    before = last;
    last = legendre[n + 1];
  }
  for (int group = 0; group < blend->groups; group++) {
    const TgQuad *const coefficients = (const TgQuad *)(section + group * blend->degrees);
    TgQuad sums[POINTS_AT_ONCE][2] = {{{0}}};
    for (int n = blend->used[group] - 1; n >= 0; n--)
      for (int j = 0; j < POINTS_AT_ONCE; j++)
        for (int half = 0; half < 2; half++) sums[j][half] += legendre[n][j] * coefficients[2 * n + half];
#pragma GCC unroll 4
    for (int j = 0; j < POINTS_AT_ONCE; j++)
      for (int half = 0; half < 2 && j < count; half++)
        ((TgQuad *)&values[j * blend->groups + group])[half] = sums[j][half];
  }
}

void TgBlendEvaluate(TgBlend *blend, double x, int count, const double *s, TgBlendGroup *values)
{
  const TgBlendGroup *const section = SectionAt(blend, x);
  for (int j = 0; j < count; j += POINTS_AT_ONCE)
    SumLegendre(blend, section, count - j < POINTS_AT_ONCE ? count - j : POINTS_AT_ONCE, s + j,
                values + j * blend->groups);
}
