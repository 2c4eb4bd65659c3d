/* Numbers among the heights that may be something else: marks of dropouts, and settings at an end. Nothing
 * here changes a point. A doubt is a refusal, which names the option that settles it. */
#include <math.h>

#include "geometry/profile/points.h"
#include "text/arrays.h"
#include "text/number.h"
#include "text/table/table.h"

/* ---- Marks of dropouts ----
 *
 * Each height gets a score in two ways: by its distance from the median, and by how far the trace leaps to it
 * and back. The heights that score above some level are doubted if all of them dwarf the rest of the trace.
 * So there may be any number of different marks, while true valleys, which come in all depths, pass. */

/* Equal heights in a row. */
typedef struct {
  double z;
  size_t first, end;
  double own, score; /* the second is shared by all runs of this height */
} Run;

typedef struct {
  size_t count;
  Run *runs, **by_height;
} Runs;

typedef enum { BY_DISTANCE, BY_LEAP } Scoring;

static int CompareHeights(const void *first, const void *second)
{
  return TgCompareDoubles(*(Run *const *)first, *(Run *const *)second);
}

/* A step that repeats its x is meant. A height that comes again, and each time by a leap, scores double. */
static void Score(const TgProfilePoints *points, Runs all, Scoring scoring)
{
  const double *const x = points->x, median = all.by_height[all.count / 2]->z;
  for (Run *run = all.runs; run < all.runs + all.count; run++) {
    const bool has_before = run->first > 0, has_after = run->end < points->count;
    const double before = has_before ? run[-1].z : run->z, after = has_after ? run[1].z : run->z;
    const double leap = fmax(0, fmax(run->z - fmax(before, after), fmin(before, after) - run->z));
    const bool is_step =
        (has_before && x[run->first] == x[run->first - 1]) || (has_after && x[run->end] == x[run->end - 1]);
    run->own = is_step ? 0 : scoring == BY_LEAP ? leap : fabs(run->z - median);
  }
  for (size_t first = 0, end = 0; first < all.count; first = end) {
    TgRange own = TgRangeEmpty();
    while (end < all.count && all.by_height[end]->z == all.by_height[first]->z)
      TgRangeAdd(&own, all.by_height[end++]->own);
    for (size_t i = first; i < end; i++)
      all.by_height[i]->score = own.high + (scoring == BY_LEAP && end - first > 1 ? own.low : 0);
  }
}

/* The suspects, which score above a level, and the rest. */
typedef struct {
  size_t suspects, suspect_rows, longest; /* runs, their rows, and the most runs in a row */
  double least, next;                     /* the lowest score among them, and the highest among the rest */
  TgRange heights;                        /* of the rest, as are the following */
  double step, inner_step;                /* the largest, and that but for the first and the last */
  size_t changes, notable; /* the steps; and those that are not negligible beside the largest */
  bool leans;              /* the largest step leads up to a suspect, as the tail of a dimple does */
} Parting;

static Parting PartAt(Runs all, double level)
{
  const Run *const runs = all.runs;
  Parting parts = {.least = INFINITY, .heights = TgRangeEmpty()};
  for (size_t i = 0, in_a_row = 0; i < all.count; i++) {
    if (runs[i].score > level) {
      parts.suspects++;
      parts.suspect_rows += runs[i].end - runs[i].first;
      if (++in_a_row > parts.longest) parts.longest = in_a_row;
      parts.least = fmin(parts.least, runs[i].score);
      continue;
    }
    const double step = i == 0 || in_a_row ? 0 : fabs(runs[i].z - runs[i - 1].z);
    in_a_row = 0;
    parts.next = fmax(parts.next, runs[i].score);
    TgRangeAdd(&parts.heights, runs[i].z);
    parts.step = fmax(parts.step, step);
    if (i > 1 && i + 1 < all.count) parts.inner_step = fmax(parts.inner_step, step);
  }
  for (size_t i = 1; i < all.count; i++) {
    const double step = fmax(runs[i].score, runs[i - 1].score) > level ? 0 : fabs(runs[i].z - runs[i - 1].z);
    parts.changes += step > 0;
    parts.notable += 1000 * step > parts.step;
    parts.leans |= step == parts.step &&
                   ((i > 1 && runs[i - 2].score > level) || (i + 1 < all.count && runs[i + 1].score > level));
  }
  return parts;
}

/* A few corners show little of what a mark is, and many suspects in a row are likelier a groove's floor. */
static bool AreMarks(Parting parts, size_t rows, Scoring scoring)
{
  enum { MANY_CHANGES = 8, MOST_IN_A_ROW = 3 };
  const bool is_trace = (parts.leans ? parts.notable : parts.changes) >= MANY_CHANGES;
  const bool are_rare = 4 * parts.suspect_rows <= rows;
  const double range = TgRangeSpan(parts.heights);
  if (scoring == BY_LEAP) return is_trace && are_rare && parts.least > 4 * parts.inner_step;
  if (is_trace && parts.longest == 1) return parts.least > 10 * range;
  const bool may_be = is_trace || (are_rare && range > 0 && (parts.longest == 1 || !parts.leans));
  return may_be && parts.longest <= MOST_IN_A_ROW && parts.least > 100 * range;
}

/* The first run that looks like a mark, or NULL. */
static const Run *FindMark(const TgProfilePoints *points, Runs all, Scoring scoring)
{
  Score(points, all, scoring);
  for (Parting parts = PartAt(all, INFINITY); parts.next > 0 && 2 * parts.suspects < all.count;) {
    parts = PartAt(all, parts.next / 2);
    if (!AreMarks(parts, points->count, scoring)) continue;
    const Run *run = all.runs;
    while (run->score < parts.least || 2 * run->own < run->score) run++;
    return run;
  }
  return NULL;
}

TgStatus TgRefuseMark(const char *dropout, double z)
{
  const TgNumberText value = TgFormatNumber(z);
  const char *const listed = dropout ? dropout : "", *const comma = *listed ? "," : "";
  return TgFail(TG_BAD_INPUT,
                "%s stands apart from the other heights, and may mark dropouts; give "
                "-dropout %.200s%s%s to skip such rows, or -dropout %.200s%snone if it is a height",
                value.text, listed, comma, value.text, listed, comma);
}

TgStatus TgProfileCheckMarks(const TgProfileSource *source, const TgProfilePoints *points)
{
  Runs all = {0, calloc(points->count, sizeof(Run)), calloc(points->count, sizeof(Run *))};
  TgStatus status = all.runs && all.by_height ? TG_OK : TgOutOfMemory();
  for (size_t first = 0, end = 0; !status && first < points->count; first = end, all.count++) {
    while (end < points->count && points->z[end] == points->z[first]) end++;
    all.runs[all.count] = (Run){points->z[first], first, end, 0, 0};
    all.by_height[all.count] = &all.runs[all.count];
  }
  if (!status) qsort(all.by_height, all.count, sizeof(Run *), CompareHeights);
  for (Scoring scoring = BY_DISTANCE; !status && all.count && scoring <= BY_LEAP; scoring++) {
    const Run *const mark = FindMark(points, all, scoring);
    if (mark) status = TgProfileBlame(TgRefuseMark(source->dropout, mark->z), source, points, mark->first);
  }
  free(all.runs);
  free(all.by_height);
  return status;
}

/* ---- Settings at an end ----
 *
 * A length, a count or a step may stand above the heights, and a sum below them. Rows are counted here from
 * the end in question. */

enum { END_ROWS = 8, FIRST_ROWS = 3 };

typedef struct {
  const TgTable *table;
  const TgProfilePoints *points;
  bool is_top;
  size_t rows; /* at each end that are examined */
} End;

static size_t PointOf(End end, size_t row)
{
  return end.is_top ? row : end.points->count - 1 - row;
}

static const char *CellOf(End end, size_t row)
{
  return TgTableCell(end.table, (size_t)end.points->rank[PointOf(end, row)], end.points->z_column.index);
}

/* How far a row lies from the next, for order 1, or from the line through the next two, for order 2. */
static double Miss(End end, size_t row, int order)
{
  const double *const z = end.points->z, step = z[PointOf(end, row)] - z[PointOf(end, row + 1)];
  return fabs(order == 1 ? step : step - z[PointOf(end, row + 1)] + z[PointOf(end, row + 2)]);
}

/* Whether it misses by several times as much as any row further in. At the other end only a like miss
 * counts, as the far side of a dimple has; a larger one may be another setting. */
static bool BreaksTrace(End end, size_t row, int order)
{
  const End other = {end.table, end.points, !end.is_top, end.rows};
  const double miss = Miss(end, row, order);
  double usual = 0;
  for (size_t i = row + 1; i + order + end.rows < end.points->count; i++)
    usual = fmax(usual, Miss(end, i, order));
  if (usual == 0) return false;
  for (size_t i = 0; i < end.rows; i++)
    if (Miss(other, i, order) <= 2 * miss) usual = fmax(usual, Miss(other, i, order));
  return order == 1 ? miss > 3 * usual : miss > 8 * usual + 2 * end.points->resolution;
}

/* Whether the first row goes on neither from the rows below it nor, round the period, from the last. */
static bool StandsAlone(End end)
{
  const double *const z = end.points->z, miss = Miss(end, 0, 2);
  double usual = end.points->resolution;
  for (size_t i = 1; i < end.rows; i++) usual = fmax(usual, Miss(end, i, 2));
  return end.rows == END_ROWS && miss > 8 * usual && 4 * fabs(z[0] - z[end.points->count - 1]) > miss;
}

/* Whether the heights keep to one count of decimals, with final zeros, and this row does not. */
static bool BreaksFormat(End end, size_t row)
{
  const char *const own = CellOf(end, row) + strcspn(CellOf(end, row), ".,");
  size_t format = 0;
  bool is_padded = false;
  for (size_t i = end.rows; i + end.rows < end.points->count; i++) {
    const char *const fraction = CellOf(end, i) + strcspn(CellOf(end, i), ".,");
    if (i == end.rows) format = strlen(fraction);
    if (strlen(fraction) != format || format == strlen(own)) return false;
    is_padded |= *fraction && fraction[strcspn(fraction, "eEdD") - 1] == '0';
  }
  return is_padded;
}

/* Whether it is the period, or the step of the rows below it, in some metric unit. A height that is so by
 * chance is a round one: an extreme, or one that comes again. */
static bool IsLengthOrStep(End end, size_t row, double period)
{
  const double z = end.points->z[row], below = (double)(end.points->rows - row - 1);
  size_t lower = 0, higher = 0;
  for (size_t i = 0; i < end.points->count; i++) {
    lower += end.points->z[i] < z;
    higher += end.points->z[i] > z;
  }
  const double lengths[] = {period, period / below, period / (below - 1)};
  bool matches = false;
  for (size_t i = 0; z > 0 && period > 0 && i < sizeof lengths / sizeof *lengths; i++)
    matches |= fabs(remainder(log10(z / lengths[i]), 3)) < 1e-6;
  return matches && lower && higher && lower + higher + 1 == end.points->count;
}

/* Whether x goes on evenly from the next row, and not from this one. */
static bool BreaksSteps(End end, size_t row)
{
  const double *const x = end.points->x, *const rank = end.points->rank;
  const size_t last = end.points->count - 1;
  const double step = (x[last] - x[row + 1]) / (rank[last] - rank[row + 1]);
  size_t i = last;
  while (i > row && fabs(x[i] - x[i - 1] - step * (rank[i] - rank[i - 1])) < fabs(step) / 2) i--;
  return i == row + 1;
}

/* A leap that is small beside the range tells where the heights start, but is no doubt by itself. */
static size_t CountStrays(End end, double period, size_t *doubted)
{
  const bool is_alone = end.table->columns == 1;
  const double range = TgRangeSpan(TgExtremesOf(end.points->count, end.points->z));
  size_t strays = 0;
  for (size_t row = end.rows; row-- > 0;) {
    if (!is_alone && !(end.is_top && end.rows == END_ROWS && BreaksSteps(end, row))) continue;
    const bool leaps = BreaksTrace(end, row, 1);
    const bool is_first = row < FIRST_ROWS;
    const bool is_unlike = BreaksFormat(end, row) || (is_first && BreaksTrace(end, row, 2)) ||
                           (is_first && end.is_top && IsLengthOrStep(end, row, period)) ||
                           (row == 0 && end.is_top && StandsAlone(end));
    if (!strays && (leaps || is_unlike)) strays = row + 1;
    if (*doubted == SIZE_MAX && (is_unlike || (leaps && 5 * Miss(end, row, 1) > range)))
      *doubted = PointOf(end, row);
  }
  return strays;
}

/* Beside an x, a header shows where the data starts. */
TgStatus TgProfileCheckEnds(const TgProfileSource *source, const TgTable *table,
                            const TgProfilePoints *points)
{
  const size_t rows = points->count / 3 < END_ROWS ? points->count / 3 : END_ROWS;
  if (rows < 2 || (table->columns > 1 && table->names.line)) return TG_OK;
  size_t doubted = SIZE_MAX;
  const size_t above = CountStrays((End){table, points, true, rows}, source->period, &doubted);
  const size_t below = CountStrays((End){table, points, false, rows}, source->period, &doubted);
  if (doubted == SIZE_MAX) return TG_OK;
  return TgProfileBlame(
      TgFail(TG_BAD_INPUT,
             "%s is unlike the other heights, and may be a length, a count or another setting; "
             "give the lines that hold heights, as in -data_lines %u:%u",
             CellOf((End){table, points, true, rows}, doubted), (unsigned)points->line[above],
             (unsigned)points->line[points->count - 1 - below]),
      source, points, doubted);
}
