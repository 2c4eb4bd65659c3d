#include "validate/flow/sections.h"

#include <math.h>
#include <stdlib.h>

#include "base/legendre.h"
#include "expansion/series.h"
#include "text/arrays.h"
#include "text/status.h"
#include "validate/solve/solution.h"

/* ---- Where to cut ---- */

/* More breaks than this, or than so many to each of a rule's finest intervals, are closer than any pixels. */
enum { MOST_BREAKS = 8192, BREAKS_AN_INTERVAL = 4 };

/* The first interval beside a break, over the gap: it resolves the first eddy of any corner that has one. */
static const double FIRST_INTERVAL = 1e-3;
/* An interval over its distance from the break. With more breaks than FEW_BREAKS it rises in proportion. */
static const double GROWTH = 0.2, FEW_BREAKS = 16;

static int EvenIntervals(const TgChannel *channel, TgSectionRule rule)
{
  const TgCurve *const curves[] = {channel->gap, channel->bottom};
  int intervals = rule.least;
  for (int curve = 0; curve < 2 && curves[curve]; curve++) {
    if (TgCurveHasCorners(curves[curve])) continue;
    const double *breaks = NULL;
    const int spans = TgCurveSpans(curves[curve], &breaks);
    for (int i = 0; i < spans; i++)
      while (intervals < rule.most &&
             rule.per_span * (rule.right - rule.left) > intervals * (breaks[i + 1] - breaks[i]))
        intervals *= 2;
  }
  return intervals;
}

typedef struct {
  double first, growth, even;
} Spacing;

static double Next(Spacing spacing, double distance)
{
  return distance + fmin(spacing.even, fmax(spacing.first, spacing.growth * distance));
}

/* Returns how many there are. x may be NULL. */
static int CutPiece(Spacing spacing, double left, double right, double *x)
{
  const double half = (right - left) / 2;
  if (half < 20 * TG_BESIDE_BREAK) return 0;
  int steps = 0;
  double reach = 0, distance = 0;
  for (; reach < half; steps++) reach = Next(spacing, reach);
  for (int i = 0; i <= steps && x; i++) {
    x[2 * steps - i] = right - fmax(TG_BESIDE_BREAK, distance * half / reach);
    x[i] = left + distance * half / reach;
    distance = Next(spacing, distance);
  }
  return 2 * steps + 1;
}

static int CutPieces(Spacing spacing, int pieces, const double *breaks, double *x)
{
  int count = 0;
  for (int i = 0; i < pieces; i++) count += CutPiece(spacing, breaks[i], breaks[i + 1], x ? x + count : NULL);
  return count;
}

TgStatus TgChannelSections(const TgChannel *channel, double eps, TgSectionRule rule, int *count, double **x)
{
  int pieces = 0;
  double *breaks = NULL;
  *x = NULL;
  const TgStatus status = TgChannelHasCorners(channel) ? TgChannelBreaks(channel, &pieces, &breaks) : TG_OK;
  if (status) return status;
  const bool is_crowded = pieces > MOST_BREAKS || pieces > BREAKS_AN_INTERVAL * rule.most;
  const bool by_pieces = pieces > 0 && !is_crowded;
  const int intervals = is_crowded ? rule.most : EvenIntervals(channel, rule);
  const double crowd = fmax(1, pieces / FEW_BREAKS);
  const double first = FIRST_INTERVAL * crowd * crowd * eps * TgCurveMaximum(channel->gap).value;
  const Spacing spacing = {fmax(first, 1000 * TG_BESIDE_BREAK), GROWTH * crowd, 1.0 / intervals};
  *count = by_pieces ? CutPieces(spacing, pieces, breaks, NULL) : intervals + 1;
  *x = calloc((size_t)*count + 1, sizeof **x);
  if (*x && by_pieces) (void)CutPieces(spacing, pieces, breaks, *x);
  for (int i = 0; *x && !by_pieces && i <= intervals; i++)
    (*x)[i] = rule.left + (rule.right - rule.left) * i / intervals;
  free(breaks);
  return *x ? TG_OK : TgOutOfMemory();
}

double TgSectionRow(int row, int rows)
{
  return (1 - cos(M_PI * row / (rows - 1))) / 2;
}

/* ---- The stream function ---- */

/* psi is the integral of u up each cross section, on panels that are halved until u is resolved.
 *
 * A computed flow carries a flux that misses Q by its error. That is spread over the section in proportion to
 * u^2, so that it stays out of slow fluid, where it would swamp a weak eddy.
 *
 * A point that is alone on its section, as the nodes of a graded mesh are, gets the integral from the nearer
 * wall, and that is all. Over a span d beside the wall, u departs from the wall's speed by about d, and
 * FEW_NODES miss under a hundredth of that: enough, if d^2 is within ten times the solve's error.
 */

enum { NODES = 12, FEW_NODES = 3, BATCH_SECTIONS = 2048 };

/* Of a panel, in s. */
static const double WIDEST = 0.5, NARROWEST = 1.0 / 256;
/* In slow fluid a panel also resolves u to this share of its own largest value, down to that width. */
static const double SLOW_SHARE = 1e-4, SLOW_WIDTH = 1.0 / 32;
/* Round-off in the samples. */
static const double LEAST_ERROR = 1e-13;

typedef struct {
  double x, s;        /* first, for sorting */
  size_t index;       /* among the caller's points */
  double integral[2]; /* of u and of u^2, in s */
} Target;

typedef struct {
  Target *first, *next, *end;
  double h, speed;    /* speed is the scale of u */
  double start, span; /* in s, of the part to integrate */
  double low, width;  /* of the panel to try, as shares of that */
  double integral[2]; /* up to it */
} Section;

typedef struct {
  double nodes[NODES], projection[NODES][NODES]; /* [degree][node] */
  double few_nodes[FEW_NODES], few_weights[FEW_NODES];
  double tolerance;
  Section sections[BATCH_SECTIONS];
  double x[BATCH_SECTIONS * NODES], s[BATCH_SECTIONS * NODES];
  TgFlowPoint flow[BATCH_SECTIONS * NODES];
} Work;

static void MakeRule(Work *work)
{
  double weights[NODES], legendre[NODES];
  TgGaussRule(NODES, work->nodes, weights);
  TgGaussRule(FEW_NODES, work->few_nodes, work->few_weights);
  for (int node = 0; node < NODES; node++) {
    TgLegendre(work->nodes[node], NODES, legendre);
    for (int n = 0; n < NODES; n++) work->projection[n][node] = (2 * n + 1) * weights[node] * legendre[n];
  }
}

/* From 0 to t, of a Legendre series on [0, 1]. */
static double Antiderivative(const double *series, double t)
{
  double legendre[NODES + 1], sum = series[0] * t;
  TgLegendre(t, NODES + 1, legendre);
  for (int n = 1; n < NODES; n++) sum += series[n] * (legendre[n + 1] - legendre[n - 1]) / (4 * n + 2);
  return sum;
}

/* Takes the panel and moves on, or halves it. */
static void Advance(const Work *work, const TgFlowPoint *flow, Section *section)
{
  double series[2][NODES] = {{0}}, largest = 0;
  for (int node = 0; node < NODES; node++) {
    largest = fmax(largest, fabs(flow[node].u));
    for (int n = 0; n < NODES; n++) {
      series[0][n] += work->projection[n][node] * flow[node].u;
      series[1][n] += work->projection[n][node] * flow[node].u * flow[node].u;
    }
  }
  const double width = section->width, tail = fabs(series[0][NODES - 1]) + fabs(series[0][NODES - 2]);
  section->speed = fmax(section->speed, largest);
  const double error = work->tolerance * section->speed;
  const double ds = width * section->span;
  if ((ds > NARROWEST && tail * ds > error) ||
      (ds > SLOW_WIDTH && tail > SLOW_SHARE * largest && tail > error * ds * ds)) {
    section->width /= 2;
    return;
  }
  for (; section->next < section->end && section->next->s < section->low + width; section->next++)
    for (int k = 0; k < 2; k++)
      section->next->integral[k] =
          section->integral[k] + width * Antiderivative(series[k], (section->next->s - section->low) / width);
  for (int k = 0; k < 2; k++) section->integral[k] += width * series[k][0];
  section->low += width;
  while (section->width * section->span < WIDEST && fmod(section->low, 2 * section->width) == 0)
    section->width *= 2;
}

/* How many samples the section takes next. */
static int NodesOf(const Work *work, const Section *section)
{
  if (section->low >= 1) return 0;
  return section->span < SLOW_WIDTH && section->span * section->span < 10 * work->tolerance ? FEW_NODES
                                                                                            : NODES;
}

/* All sections try a panel at once, since sampling is collective. */
static TgStatus Integrate(const TgSolution *solution, Work *work, int count)
{
  for (;;) {
    size_t points = 0;
    for (const Section *section = work->sections; section < work->sections + count; section++)
      for (int node = 0, nodes = NodesOf(work, section); node < nodes; node++, points++) {
        const double t = nodes == NODES ? work->nodes[node] : work->few_nodes[node];
        work->x[points] = section->first->x;
        work->s[points] = section->start + section->span * (section->low + section->width * t);
      }
    if (!points) return TG_OK;
    const TgStatus status = TgSolutionSampleAll(solution, points, work->x, work->s, work->flow, NULL);
    if (status) return status;
    const TgFlowPoint *flow = work->flow;
    for (Section *section = work->sections; section < work->sections + count; section++) {
      const int nodes = NodesOf(work, section);
      if (nodes == NODES) Advance(work, flow, section);
      else section->low = 1;
      for (int node = 0; node < nodes && nodes == FEW_NODES; node++)
        section->integral[0] += work->few_weights[node] * flow[node].u;
      flow += nodes;
    }
  }
}

static void Conclude(const Section *section, double Q, double *psi)
{
  if (section->span < 1) {
    const double flux = section->h * section->span * section->integral[0];
    psi[section->first->index] = section->start > 0 ? Q - flux : flux;
    return;
  }
  const double missing = Q - section->h * section->integral[0];
  for (const Target *target = section->first; target < section->end; target++) {
    const double share = isnormal(section->integral[1]) ? target->integral[1] / section->integral[1] : 0;
    psi[target->index] = target->s <= 0   ? 0
                         : target->s >= 1 ? Q
                                          : section->h * target->integral[0] + missing * share;
  }
}

static Section StartSection(const TgSolution *solution, Target *first, const Target *end)
{
  const TgChannel *channel = TgSeriesChannel(solution->series);
  Section section = {first, first, first, .span = 1, .width = WIDEST};
  while (section.end < end && section.end->x == first->x) section.end++;
  if (section.end == first + 1) {
    section.next = section.end;
    section.start = first->s > 0.5 ? first->s : 0;
    section.span = fmax(0, fmin(first->s, 1 - first->s));
    section.low = section.span == 0;
    section.width = 1;
  }
  TgCurveTaylor(channel->gap, first->x, 1, &section.h);
  section.speed = fmax(fabs(solution->summary.Q) / section.h,
                       fmax(fabs(channel->drive.speeds.bottom), fabs(channel->drive.speeds.top)));
  return section;
}

static TgStatus SortTargets(size_t count, const double *x, const double *s, Target *targets)
{
  for (size_t i = 0; i < count; i++) {
    const TgStatus status = TgCheckPoint(x[i], s[i]);
    if (status) return status;
    targets[i] = (Target){.x = x[i], .s = s[i], .index = i};
  }
  qsort(targets, count, sizeof *targets, TgComparePairs);
  return TG_OK;
}

TgStatus TgSolutionStreamFunction(const TgSolution *solution, size_t count, const double *x, const double *s,
                                  double *psi)
{
  Target *const targets = calloc(count + 1, sizeof *targets);
  Work *const work = malloc(sizeof *work);
  TgStatus status =
      TgSolutionAgree(solution, targets && work ? SortTargets(count, x, s, targets) : TgOutOfMemory());
  if (!status) {
    MakeRule(work);
    work->tolerance = fmax(LEAST_ERROR, solution->summary.fe_error);
  }
  for (Target *next = targets; !status && next < targets + count;) {
    int sections = 0;
    for (; sections < BATCH_SECTIONS && next < targets + count; next = work->sections[sections++].end)
      work->sections[sections] = StartSection(solution, next, targets + count);
    status = Integrate(solution, work, sections);
    for (int i = 0; i < sections && !status; i++) Conclude(&work->sections[i], solution->summary.Q, psi);
  }
  free(targets);
  free(work);
  return status;
}
