/* Places a figure's title, panels and legend on a page of any size, and says them in gnuplot's words.
 *
 * Text and margins keep their size, and the frames take up the rest. A narrow page gets fewer columns. Only
 * where that is not enough does everything shrink.
 *
 * Points reach gnuplot in the pixels of their frame, and only as far as the eye could tell them apart. So
 * its time, and the size of its files, follow the page and not the tables.
 */
#include "app/plots/figure.h"

#include "text/number.h"

#include <stdlib.h>
#include <string.h>

enum { TITLE_LINE = 22, TITLE_SPACE = 8, LABEL_LINE = 13 };
enum { KEY_LINE = 18, KEY_SAMPLE = 34, KEY_GAP = 14, KEY_SPACE = 6 };
enum { ABOVE = 26, BELOW = 48, NUMBERS = 54, Y_LABEL = 22, RIGHT = 16 }; /* the margins of a frame */
enum { BAR_SPACE = 10, BAR_WIDTH = 13, BAR_MARGIN = 60 };
enum { LEAST_WIDTH = 140, LEAST_HEIGHT = 80, LONE_WIDTH = 460 }; /* of a frame */

/* The mean width of a character. */
static const double TITLE_CHARACTER = 8.2, KEY_CHARACTER = 6.7;

/* Of a page for which -size gives only a width, the legends take less than this. */
static const double LEGEND_SHARE = 0.19;

typedef struct {
  int left, top, width, height;
} Box;

typedef struct {
  int width, height;
  double zoom;
  int columns;
  Box lead, cell;     /* the frame of a panel with a row to itself, if any; and that of the first other */
  int step_x, step_y; /* from one frame to the next */
  int legend;         /* its top */
} Page;

/* ---- Text ---- */

/* With numbers in the C locale. Printing to NULL serves to measure. */
__attribute__((format(printf, 2, 3))) static void Print(FILE *out, const char *format, ...)
{
  if (!out) return;
  va_list arguments;
  va_start(arguments, format);
  (void)TgPrintPlain(out, format, arguments);
  va_end(arguments);
}

enum { QUOTE_CHARACTERS = 200 };
typedef struct {
  char text[16 * QUOTE_CHARACTERS + 32];
} Quoted;

static char *AppendOctal(char *end, const char *bytes, size_t size)
{
  for (size_t i = 0; i < size; i++) end += sprintf(end, "\\%03o", (unsigned char)bytes[i]);
  return end;
}

/* Any bytes, to be shown as they are. Each is written as an octal escape, so gnuplot finds no quote, backtick
 * or macro. */
static Quoted Quote(const char *text)
{
  Quoted quoted = {"\""};
  char *end = quoted.text + 1;
  json_t *utf8 = TgJsonText(text);
  const char *rest = utf8 ? json_string_value(utf8) : "";
  for (int count = 0; *rest && count < QUOTE_CHARACTERS; count++) {
    size_t size = 1;
    while ((rest[size] & 0xc0) == 0x80) size++;
    if ((unsigned char)*rest < ' ' || !strncmp(rest, "\xef\xbf\xbe", 3) || !strncmp(rest, "\xef\xbf\xbf", 3))
      end = AppendOctal(end, " ", 1); /* XML cannot hold these */
    else end = AppendOctal(end, rest, size);
    /* The SVG terminal would copy "&#x" as the start of an entity: break it with a zero-width space. */
    if (rest[0] == '&' && rest[1] == '#') end = AppendOctal(end, "\u200b", 3);
    rest += size;
  }
  (void)sprintf(end, "%s\" noenhanced", *rest ? "…" : "");
  json_decref(utf8);
  return quoted;
}

static TgPhrase PowerOfTen(int power)
{
  return TgPhraseOf("10^{%s%d}", power < 0 ? "−" : "", abs(power));
}

/* The bytes of the title that go on its next line: up to a wide space if it can, or else to any space. */
static size_t LineLength(const char *title, int width)
{
  const int most = (int)fmin(width / TITLE_CHARACTER, QUOTE_CHARACTERS);
  size_t end = 0, space = 0, wide_space = 0;
  for (int characters = 0; title[end] && characters < most && end + 4 < sizeof(TgPhrase); characters++) {
    end++;
    for (int i = 0; i < 3 && (title[end] & 0xc0) == 0x80; i++) end++;
    if (title[end] == ' ' && title[end - 1] != ' ') *(title[end + 1] == ' ' ? &wide_space : &space) = end;
  }
  return !title[end] ? end : wide_space ? wide_space : space ? space : end;
}

/* Returns its height. */
static int PrintTitle(FILE *out, const char *title, int width)
{
  int lines = 0;
  for (; *title; lines++) {
    const size_t length = LineLength(title, width);
    Print(out, "set label %s at screen 0.5, 1 - %d / height center font ',15'\n",
          Quote(TgPhraseOf("%.*s", (int)length, title).text).text,
          TITLE_LINE * lines + TITLE_LINE / 2 + TITLE_SPACE / 2);
    title += length + strspn(title + length, " ");
  }
  return lines ? TITLE_LINE * lines + TITLE_SPACE : 0;
}

/* ---- Pens and legends ---- */

static TgPhrase LineText(TgPen pen)
{
  return TgPhraseOf("lw %g lc rgb 0x%06x dt %s", pen.width > 0 ? pen.width : 0.8, pen.colour,
                    pen.dash ? TgPhraseOf("(%d,4)", pen.dash).text : "solid");
}

static TgPhrase SampleText(TgPen pen)
{
  if (pen.fills)
    return TgPhraseOf("with boxes fs solid border lc rgb '#888888' fc rgb 0x%06x lw 0.5", pen.colour);
  if (!pen.marker) return TgPhraseOf("with lines %s", LineText(pen).text);
  return TgPhraseOf("with %spoints %s ps %g pt %d", pen.width > 0 ? "lines" : "", LineText(pen).text,
                    pen.size, pen.marker);
}

/* A panel's key is a table, so its entries are equally wide. 0 for a trace that it does not list. */
static int EntryWidth(const TgTrace *entry, const TgTrace *list, bool is_key)
{
  if (entry->named != (is_key ? TG_UNDER_PANEL : TG_IN_LEGEND) || !*entry->name.text) return 0;
  int characters = TgCountCharacters(entry->name.text, SIZE_MAX);
  for (; list && is_key; list = list->next)
    if (list->named == TG_UNDER_PANEL)
      characters = (int)fmax(characters, TgCountCharacters(list->name.text, SIZE_MAX));
  const bool is_short = !(entry->pen.width > 0 || entry->pen.fills);
  return KEY_SAMPLE - is_short * KEY_GAP + (int)(KEY_CHARACTER * characters) + KEY_GAP;
}

/* Fills rows, each centred in the box. Returns their height. */
static int PrintLegend(FILE *out, const TgTrace *list, bool is_key, Box box)
{
  int rows = 0, left = 0;
  for (const TgTrace *entry = list, *end; entry; entry = end) {
    int width = 0;
    for (end = entry; end && (!width || width + EntryWidth(end, list, is_key) <= box.width); end = end->next)
      width += EntryWidth(end, list, is_key);
    if (!width) break;
    if (!rows || !is_key) left = box.left + (box.width - width) / 2;
    for (int x = left; entry != end; x += EntryWidth(entry, list, is_key), entry = entry->next)
      if (EntryWidth(entry, list, is_key))
        Print(out,
              "set key at screen %d / width, 1 - %d / height left top Left reverse samplen %g font ',12'\n"
              "plot [0:1] [0:1] -1 notitle, NaN %s title %s\n",
              x, box.top + KEY_LINE * rows, entry->pen.width > 0 || entry->pen.fills ? 2 : 0.3,
              SampleText(entry->pen).text, Quote(entry->name.text).text);
    rows++;
  }
  return rows ? KEY_LINE * rows + KEY_SPACE : 0;
}

/* ---- The page ---- */

/* Of the panels that share rows. */
typedef struct {
  int count, columns, width;
  bool is_rigid;   /* the columns mean something, so they stay */
  int left, right; /* the margins of each frame */
  double legend_share;
  int indent, beside; /* further room left and right of them all */
} Grid;

static Grid GridOf(const TgFigure *figure)
{
  Grid grid = {.left = NUMBERS + Y_LABEL * !figure->labels_rows,
               .right = RIGHT,
               .indent = Y_LABEL * figure->labels_rows,
               .beside = figure->bar.bands ? BAR_MARGIN : 0};
  const TgPanel first = *figure->panels;
  int of_first_kind = 0;
  for (const TgPanel *panel = figure->panels; panel; panel = panel->next) {
    grid.count += !panel->lead_height;
    of_first_kind += TgKindOfName(panel->kind) == TgKindOfName(first.kind);
    if (panel->bar.bands) grid.right = RIGHT + BAR_MARGIN;
  }
  grid.columns = figure->columns ? figure->columns : of_first_kind;
  grid.is_rigid = !figure->columns && grid.columns < grid.count;
  if (!first.lead_height && grid.count < grid.columns) grid.columns = grid.count;
  if (!first.lead_height && grid.count == 4 && figure->columns == 3) grid.columns = 2;
  grid.width = grid.columns == 1 ? (int)fmax(LONE_WIDTH, figure->width) : figure->width;
  return grid;
}

/* A frame's height follows its width, within limits. */
static double Stretch(int width, int natural)
{
  return fmin(1.5, fmax(0.6, (double)width / natural));
}

/* A height of 0 is left to the frames. The zoom is 0 if they get too small. */
static Page PlaceFrames(const TgFigure *figure, const char *title, Grid grid, int width, int height)
{
  const int around_x = grid.left + grid.right, room = width - grid.indent - grid.beside;
  const int least = (int)fmax(LEAST_WIDTH, grid.columns > 1 ? 0.6 * grid.width : 0);
  Page page = {.width = width, .columns = grid.columns > 1 ? grid.columns : 1};
  while (!grid.is_rigid && page.columns > 1 && room / page.columns - around_x < least) page.columns--;
  page.step_x = room / page.columns;

  int key = 0;
  for (const TgPanel *panel = figure->panels; panel; panel = panel->next)
    key = (int)fmax(key,
                    PrintLegend(NULL, panel->traces, true, (Box){.width = page.step_x - around_x + KEY_GAP}));
  const int lead = figure->panels->lead_height, leads = lead > 0, around_y = ABOVE + BELOW + key;
  const int rows = (grid.count + page.columns - 1) / page.columns, frames = rows * figure->height + lead;
  const int top = PrintTitle(NULL, title, width);
  const int legend = PrintLegend(NULL, figure->entries, false, (Box){.width = width});
  const int fixed = top + (rows + leads) * around_y + legend;

  const double fill = ((height ? height : (legend + rows * key) / grid.legend_share) - fixed) / frames;
  const double stretch = height ? fill : fmax(fill, Stretch(page.step_x - around_x, grid.width));
  const double lead_stretch =
      height ? fill : fmax(fill, Stretch(room, grid.columns * (grid.width + around_x)));
  page.lead = (Box){grid.indent + grid.left, top + ABOVE, room - around_x, (int)(lead_stretch * lead)};
  page.cell = (Box){page.lead.left, page.lead.top + leads * (page.lead.height + around_y),
                    page.step_x - around_x, (int)(stretch * figure->height)};
  if (grid.count < page.columns) page.cell.left += (page.columns - grid.count) * page.step_x / 2;
  page.step_y = page.cell.height + around_y;
  page.height = height ? height : fixed + page.lead.height + rows * page.cell.height;
  page.legend = page.height - legend;
  page.zoom = page.cell.width >= LEAST_WIDTH && page.cell.height >= fmin(LEAST_HEIGHT, 0.5 * figure->height);
  return page;
}

static Page FitPage(const TgFigure *figure, const char *title, const TgFigureStyle *style)
{
  Grid grid = GridOf(figure);
  grid.legend_share = style->width > 0 ? LEGEND_SHARE : 1;
  const int natural = grid.indent + grid.beside + grid.columns * (grid.left + grid.width + grid.right);
  const double width = style->width > 0 ? style->width : natural;
  for (int wider = (int)lround(width);; wider += wider / 32) {
    Page page = PlaceFrames(figure, title, grid, wider, (int)lround(style->height * wider / width));
    page.zoom *= width / wider;
    if (page.zoom > 0) return page;
  }
}

/* The lead panel has the index -1. */
static Box FrameOf(const Page *page, int index)
{
  if (index < 0) return page->lead;
  return (Box){page->cell.left + index % page->columns * page->step_x,
               page->cell.top + index / page->columns * page->step_y, page->cell.width, page->cell.height};
}

/* ---- Axes. gnuplot's own ticks crowd a small frame, and leave a short logarithmic axis bare. ---- */

/* An axis along a side of its frame. Its range is in the unit that is shown. */
typedef struct {
  char name;
  TgRange range;
  double factor;
  bool is_log;
  int pixels;
} Ruler;

static Ruler RulerOf(char name, const TgAxis *axis, int pixels)
{
  const double factor = axis->unit.factor > 0 ? axis->unit.factor : 1;
  return (Ruler){name, {factor * axis->range.low, factor * axis->range.high}, factor, axis->is_log, pixels};
}

/* What is further outside would overflow gnuplot's coordinates. */
static double PixelOf(const Ruler *ruler, double shown)
{
  enum { FAR = 100000 };
  const TgRange range = ruler->range;
  const double pixel =
      ruler->pixels * (ruler->is_log && isfinite(shown)
                           ? (log(shown) - log(range.low)) / (log(range.high) - log(range.low))
                           : (shown - range.low) / TgRangeSpan(range));
  return pixel < -FAR ? -FAR : pixel > FAR ? FAR : pixel;
}

/* One without a label is short. */
static void PrintTick(FILE *out, const Ruler *ruler, double value, const char *label)
{
  const double pixel = PixelOf(ruler, value);
  if (pixel > -0.01 && pixel < ruler->pixels + 0.01)
    Print(out, "set %ctics add ('%s' %.2f %d)\n", ruler->name, label, fabs(pixel), !*label);
}

/* Labels at most about eight powers of ten, or four side by side. */
static void TickDecades(FILE *out, const Ruler *ruler, double low, double high)
{
  static const int steps[] = {1, 2, 3, 4, 5, 10, 20, 25, 50, 100, 200};
  const int *step = steps;
  while (high - low > (ruler->name == 'x' ? 4 : 8) * *step) step++;
  for (int n = (int)floor(low); n <= high; n++) {
    if (n % *step == 0 || *step <= 5) PrintTick(out, ruler, pow(10, n), n % *step ? "" : PowerOfTen(n).text);
    for (int digit = 2; digit <= 9 && high - low <= 5; digit++) PrintTick(out, ruler, digit * pow(10, n), "");
  }
}

/* For less than two decades: labels 1, 2 and 5 times a power of ten, and more in a shorter span. */
static void TickDigits(FILE *out, const Ruler *ruler, double low, double high)
{
  const double decade = ruler->pixels / (high - low) * (ruler->name == 'x' ? 1 : 2); /* its room for labels */
  for (int n = (int)floor(low); n <= high; n++)
    for (int digit = 1; digit <= 9; digit++) {
      const bool labelled = digit <= 2 || digit == 5 || (decade > 150 && digit == 3 && high - low < 1.4) ||
                            (decade > 400 && (digit == 4 || digit == 7) && high - low < 0.7);
      const double value = digit * pow(10, n);
      const TgPhrase label =
          abs(n) <= 3 ? TgPhraseOf("%g", value) : TgPhraseOf("%d×%s", digit, PowerOfTen(n).text);
      PrintTick(out, ruler, value, labelled ? label.text : "");
    }
}

/* A round step that puts three to six ticks on a span. */
static double TickStep(double span)
{
  const double decade = pow(10, floor(log10(span / 6))), least = span / 6 / decade;
  return decade * (least <= 1 ? 1 : least <= 2 ? 2 : least <= 5 ? 5 : 10);
}

/* Very large and very small numbers lose their power of ten to a label above the axis. */
static void TickEvenly(FILE *out, const Ruler *ruler, int least_step)
{
  enum { MOST_TICKS = 8 };
  const double span = TgRangeSpan(ruler->range), size = TgRangeSize(ruler->range);
  const double room = ruler->name == 'x' ? 30 + 12 * fmax(1, log10(size / span) + fabs(log10(size))) : 26;
  double step = TickStep(span * fmin(1.3, fmax(0.85, 6 * room / ruler->pixels)));
  if (least_step) step = least_step * ceil(step / least_step);
  const int power = ruler->name == 'y' && (size < 0.01 || size >= 1e4) ? (int)floor(log10(size)) : 0;
  for (int i = 0; i <= MOST_TICKS; i++) {
    const double value = step * (ceil(ruler->range.low / step - 1e-6) + i);
    PrintTick(out, ruler, value,
              TgPhraseOf("%s%.10g", value < 0 ? "−" : "", fabs(value) / pow(10, power)).text);
  }
  if (power)
    Print(out, "set label '×%s' at graph 0, 1 right offset 0,0.9 font ',12'\n", PowerOfTen(power).text);
}

static void PrintAxis(FILE *out, const Ruler *ruler, int least_step, bool is_map)
{
  const TgRange range = ruler->range;
  Print(out, "set %crange [0:%d]\n", ruler->name, ruler->pixels);
  /* One tick off the axis replaces gnuplot's. */
  Print(out, "set %ctics %s scale 0.7, 0.35 offset %s ('' -1000)\n", ruler->name,
        is_map ? "out nomirror" : "in mirror",
        ruler->name == 'x' ? (is_map ? "0,0.4" : "0,0.1") : (is_map ? "0.5,0" : "0.2,0"));
  if (!ruler->is_log) TickEvenly(out, ruler, least_step);
  else if (range.high < 100 * range.low) TickDigits(out, ruler, log10(range.low), log10(range.high));
  else TickDecades(out, ruler, log10(range.low), log10(range.high));
}

/* At fixed distances from the frame, so that long ticks cannot push them off the page. */
static void PrintAxisLabel(FILE *out, const TgAxis *axis, Box frame, bool is_y)
{
  const TgPhrase label = TgUnitLabel(axis->label.text, axis->unit);
  const bool is_letter = TgCountCharacters(label.text, SIZE_MAX) == 1 || !strcmp(label.text, "{/:Italic y}");
  if (axis->is_plain) Print(out, "set label %s center ", Quote(label.text).text);
  else Print(out, "set label '%s' center ", label.text);
  if (!is_y) Print(out, "at graph 0.5, screen 1 - %d / height\n", frame.top + frame.height + BELOW - 12);
  else if (is_letter) Print(out, "at screen %d / width, graph 0.5\n", frame.left - NUMBERS);
  else Print(out, "at screen %d / width, graph 0.5 rotate by 90\n", frame.left - NUMBERS - Y_LABEL / 2 + 2);
}

/* ---- Traces, in the pixels of their frame ---- */

/* A line may miss a point by this much. */
static const double SLACK = 0.12;

typedef struct {
  Ruler x, y;
} Frame;

static TgPoint InPixels(const Frame *frame, TgPoint point)
{
  point.x = PixelOf(&frame->x, frame->x.factor * point.x);
  point.y = PixelOf(&frame->y, frame->y.factor * point.y);
  return point;
}

/* The furthest point that one straight line from `first` can stand for. Each point on the way narrows the
 * slopes that it may have, against the first step. */
static size_t Reach(const Frame *frame, const TgTrace *trace, size_t first)
{
  const TgPoint from = InPixels(frame, trace->points[first]),
                next = InPixels(frame, trace->points[first + 1]);
  const double length = hypot(next.x - from.x, next.y - from.y), dx = (next.x - from.x) / length,
               dy = (next.y - from.y) / length;
  double furthest = length, low = -SLACK / length, high = SLACK / length;
  size_t last = first + 1;
  for (; last + 1 < trace->count; last++) {
    const TgPoint to = InPixels(frame, trace->points[last + 1]);
    const double along = (to.x - from.x) * dx + (to.y - from.y) * dy,
                 aside = (to.y - from.y) * dx - (to.x - from.x) * dy;
    if (!(along >= furthest && aside >= low * along && aside <= high * along)) break;
    furthest = along;
    low = fmax(low, (aside - SLACK) / along);
    high = fmin(high, (aside + SLACK) / along);
  }
  return last;
}

/* The third column of a fill is its colour. */
static void PrintLine(FILE *out, const Frame *frame, const TgTrace *trace)
{
  for (size_t i = 0; i < trace->count; i = i + 1 < trace->count ? Reach(frame, trace, i) : i + 1) {
    const TgPoint at = InPixels(frame, trace->points[i]);
    if (!isnan(at.x)) Print(out, "%lde-2 %lde-2 %u\n", lround(100 * at.x), lround(100 * at.y), at.colour);
    else if (i && !isnan(trace->points[i - 1].x)) Print(out, "\n");
  }
}

/* Of those in one square, about half a marker wide, only the first. The third column is its type. */
static void PrintMarkers(FILE *out, const Frame *frame, const TgTrace *trace)
{
  const double side = 6 * trace->pen.size;
  const size_t columns = (size_t)(frame->x.pixels / side) + 2, rows = (size_t)(frame->y.pixels / side) + 2;
  bool(*is_taken)[2] =
      memset(TgResize(NULL, columns * rows, sizeof *is_taken), 0, columns * rows * sizeof *is_taken);
  Print(out, "-1000 -1000 0\n"); /* gnuplot complains of an empty block */
  for (size_t i = 0; i < trace->count; i++) {
    const TgPoint at = InPixels(frame, trace->points[i]);
    if (!(at.x > -0.01 && at.x < frame->x.pixels + 0.01 && at.y > -0.01 && at.y < frame->y.pixels + 0.01))
      continue;
    bool *cell = &is_taken[(size_t)(at.x / side) * rows + (size_t)(at.y / side)][at.is_open];
    if (!*cell) Print(out, "%.2f %.2f %d\n", fabs(at.x), fabs(at.y), trace->pen.marker - at.is_open);
    *cell = true;
  }
  free(is_taken);
}

static void PrintArrows(FILE *out, const Frame *frame, const TgTrace *trace)
{
  enum { LENGTH = 7, SEGMENT = 3 /* its points, with the gap */ };
  for (size_t i = 0; i < trace->count; i += SEGMENT) {
    const TgPoint at = InPixels(frame, trace->points[i]), to = InPixels(frame, trace->points[i + 1]);
    const double dx = to.x - at.x, dy = to.y - at.y, half = LENGTH / 2.0 / hypot(dx, dy);
    if (isfinite(half))
      Print(out,
            "set arrow from %.2f,%.2f to %.2f,%.2f head filled size screen %d / width, 22 fixed lw 0.5 "
            "lc rgb 0x%06x front\n",
            at.x - half * dx, at.y - half * dy, at.x + half * dx, at.y + half * dy, LENGTH,
            trace->pen.colour);
  }
}

/* Labels at one x stand in a column, from the highest down. */
static bool IsAbove(const TgTrace *a, const TgTrace *b)
{
  return a->named == TG_AT_POINT && a->points->x == b->points->x &&
         (a->points->y != b->points->y ? a->points->y > b->points->y
                                       : strcmp(a->name.text, b->name.text) < 0);
}

/* A label moves down to clear those above it, which may have moved too. */
static double LabelHeight(const Frame *frame, const TgTrace *traces, const TgTrace *label)
{
  const TgTrace *next = NULL;
  for (const TgTrace *other = traces; other; other = other->next)
    if (IsAbove(other, label) && (!next || IsAbove(next, other))) next = other;
  return fmin(InPixels(frame, *label->points).y,
              next ? LabelHeight(frame, traces, next) - LABEL_LINE : INFINITY);
}

/* Inside a multiplot, gnuplot 6 cuts lines at 2047 bytes. So each part of the plot continues on a new line.
 */
static void PrintPlot(FILE *out, const TgTrace *trace)
{
  Print(out, "plot NaN");
  for (int index = 0; trace; trace = trace->next, index++) {
    const TgPen pen = trace->pen;
    if (pen.fills)
      Print(out, "\\\n, $line%d using 1:2:3 with filledcurves closed fs solid noborder lc rgb variable",
            index);
    if (pen.width > 0) Print(out, "\\\n, $line%d using 1:2 with lines %s", index, LineText(pen).text);
    if (pen.marker)
      Print(out, "\\\n, $markers%d using 1:2:3 with points %s ps %g pt variable", index, LineText(pen).text,
            pen.size);
  }
  Print(out, "\nunset label\nunset arrow\nunset object\n");
}

static void PrintTraces(FILE *out, const Frame *frame, const TgTrace *traces)
{
  int index = 0;
  for (const TgTrace *trace = traces; trace; trace = trace->next, index++) {
    Print(out, "$line%d << END\n", index);
    if (trace->pen.fills || trace->pen.width > 0) PrintLine(out, frame, trace);
    Print(out, "END\n$markers%d << END\n", index);
    if (trace->pen.marker) PrintMarkers(out, frame, trace);
    Print(out, "END\n");
    if (trace->pen.arrows) PrintArrows(out, frame, trace);
    if (trace->named == TG_AT_POINT)
      Print(out, "set label %s at %.2f,%.2f %s offset %g,%g front font '%s,12' tc rgb 0x%06x\n",
            Quote(trace->name.text).text, InPixels(frame, *trace->points).x,
            LabelHeight(frame, traces, trace), trace->align ? trace->align : "center", trace->right,
            trace->up, trace->is_bold ? "sans-serif:Bold" : "", trace->pen.colour);
  }
  PrintPlot(out, traces);
}

/* ---- Panels ---- */

/* Each band is painted up to the top, so that no seam shows. */
static void PrintColourBar(FILE *out, const TgColourBar *bar, Box frame)
{
  enum { TICK_ROOM = 15 };
  const int left = frame.left + frame.width + BAR_SPACE;
  for (int band = 0; band <= bar->bands; band++) {
    Print(out, "set object rectangle from screen %d / width, graph %g to screen %d / width, graph 1 noclip ",
          left, band < bar->bands ? (double)band / bar->bands : 0, left + BAR_WIDTH);
    if (band < bar->bands) Print(out, "fs solid noborder fc rgb 0x%06x\n", bar->colours[band]);
    else Print(out, "fs empty border lc rgb 'black' lw 0.8\n");
  }
  for (int i = 0; i <= bar->steps; i++)
    if (frame.height >= TICK_ROOM * bar->steps || i % 2 == (bar->steps + 1) / 2 % 2)
      Print(out, "set label '%s' at screen %d / width, graph %g font ',12'\n", bar->ticks[i].text,
            left + BAR_WIDTH + 4, (double)i / bar->steps);
  if (bar->power)
    Print(out, "set label '×%s' at graph 1, 1 offset 1,0.95 font ',12'\n", PowerOfTen(bar->power).text);
}

static void PrintHeadings(FILE *out, const TgPanel *panel, Box frame)
{
  enum { ROOM_FOR_ASIDE = 340 };
  Print(out, "set label '%s' at graph %s offset 0,0.8\n", panel->heading.text,
        panel->is_map ? "0, 1" : "0.5, 1 center");
  if (frame.width >= ROOM_FOR_ASIDE)
    Print(out, "set label '%s' at graph 1, 1 offset 0,0.8 right font ',11' tc rgb '#555555'\n",
          panel->aside.text);
  if (panel->if_empty)
    Print(out, "unset ytics\nset label '%s' at graph 0.5, 0.5 center front\n", panel->if_empty);
}

static void PrintPanel(FILE *out, const TgPanel *panel, Box frame)
{
  Print(out, "set lmargin at screen %d / width\nset rmargin at screen %d / width\n", frame.left,
        frame.left + frame.width);
  Print(out, "set tmargin at screen 1 - %d / height\nset bmargin at screen 1 - %d / height\n", frame.top,
        frame.top + frame.height);
  Print(out, panel->is_map ? "unset grid\nset tics front\n"
                           : "set grid xtics ytics back ls 100\nset tics front\n");
  const Frame rulers = {RulerOf('x', &panel->x, frame.width), RulerOf('y', &panel->y, frame.height)};
  PrintAxis(out, &rulers.x, panel->x.step, panel->is_map);
  PrintAxis(out, &rulers.y, panel->y.step, panel->is_map);
  PrintAxisLabel(out, &panel->x, frame, false);
  if (panel->bar.bands) PrintColourBar(out, &panel->bar, frame);
  PrintHeadings(out, panel, frame);
  PrintTraces(out, &rulers, panel->traces);
}

static void PrintFigure(FILE *out, const TgFigure *figure, const char *title, const Page *page)
{
  Print(out, "width = %d.0\nheight = %d.0\n", page->width, page->height);
  Print(out, "set multiplot\nset border front lw 0.8\nset style line 100 lc rgb '#e4e4e4' lw 0.6\nset clip "
             "two\nunset key\n");
  PrintTitle(out, title, page->width);
  const int first = figure->panels->lead_height ? -1 : 0;
  int index = first;
  for (const TgPanel *panel = figure->panels; panel; panel = panel->next, index++) {
    const Box frame = FrameOf(page, index);
    if (!figure->labels_rows || index % page->columns == 0) PrintAxisLabel(out, &panel->y, frame, true);
    if (figure->bar.bands && index == page->columns - 1) PrintColourBar(out, &figure->bar, frame);
    PrintPanel(out, panel, frame);
  }
  Print(out, "unset tics\nunset border\nunset grid\n");
  index = first;
  for (const TgPanel *panel = figure->panels; panel; panel = panel->next, index++) {
    const Box frame = FrameOf(page, index);
    PrintLegend(out, panel->traces, true,
                (Box){frame.left, frame.top + frame.height + BELOW, frame.width + KEY_GAP, 0});
  }
  PrintLegend(out, figure->entries, false, (Box){0, page->legend + KEY_SPACE / 2, page->width, 0});
}

TgStatus TgWriteScript(const TgFigure *figure, const TgFigureStyle *style, TgScript *script)
{
  const char *title = style->title ? style->title : figure->title.text;
  const Page page = FitPage(figure, title, style);
  *script = (TgScript){.width = page.width, .height = page.height, .zoom = page.zoom};
  FILE *out = open_memstream(&script->text, &script->size);
  if (!out) return TgOutOfMemory();
  PrintFigure(out, figure, title, &page);
  const bool failed = ferror(out);
  return fclose(out) || failed ? TgOutOfMemory() : TG_OK;
}
