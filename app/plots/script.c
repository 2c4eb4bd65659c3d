/* Places a figure's title, panels and legend on a page of any size, and says them in gnuplot's words.
 *
 * Text and margins keep their size, and the frames take up the rest. A narrow page gets fewer columns. Only
 * where that is not enough does everything shrink.
 */
#include "app/plots/script.h"

#include "text/json.h"
#include "text/number.h"
#include "text/status.h"

#include <stdlib.h>
#include <string.h>

enum {
  TITLE_LINE = 22,
  TITLE_SPACE = 8,
  KEY_LINE = 18,
  KEY_SAMPLE = 34,
  KEY_GAP = 14,
  KEY_SPACE = 6,
  NOTE_LINE = 13
};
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

static int Characters(const char *text)
{
  int count = 0;
  for (; *text; text++) count += (*text & 0xc0) != 0x80;
  return count;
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

/* Of a trace, a third column gives each point's colour or marker. */
static TgPhrase PenText(TgPen pen, bool of_trace)
{
  if (pen.fills)
    return of_trace
               ? TgPhraseOf("using 1:2:3 with filledcurves closed fs solid noborder lc rgb variable")
               : TgPhraseOf("with boxes fs solid border lc rgb '#888888' fc rgb 0x%06x lw 0.5", pen.colour);
  const TgPhrase line = TgPhraseOf("lw %g lc rgb 0x%06x dt %s", pen.width > 0 ? pen.width : 0.8, pen.colour,
                                   pen.dash ? TgPhraseOf("(%d,4)", pen.dash).text : "solid");
  if (!pen.marker) return TgPhraseOf("with lines %s", line.text);
  return TgPhraseOf("%s with %spoints %s ps %g pt %s", of_trace ? "using 1:2:3" : "",
                    pen.width > 0 ? "lines" : "", line.text, pen.size,
                    of_trace ? "variable" : TgPhraseOf("%d", pen.marker).text);
}

/* A panel's key is a table, so its entries are equally wide. 0 for a trace that it does not list. */
static int EntryWidth(const TgTrace *entry, const TgTrace *list, bool is_key)
{
  if (entry->in_key != is_key || !*entry->name.text) return 0;
  int characters = Characters(entry->name.text);
  for (; list && is_key; list = list->next)
    if (list->in_key) characters = (int)fmax(characters, Characters(list->name.text));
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
              PenText(entry->pen, false).text, Quote(entry->name.text).text);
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

/* Labels at most about eight powers of ten, or four side by side. */
static void TickDecades(FILE *out, const char *axis, double low, double high)
{
  static const int steps[] = {1, 2, 3, 4, 5, 10, 20, 25, 50, 100, 200};
  const int *step = steps;
  while (high - low > (*axis == 'x' ? 4 : 8) * *step) step++;
  for (int n = (int)floor(low); n <= high; n++) {
    if (n % *step == 0) Print(out, "set %stics add ('%s' 1e%d)\n", axis, PowerOfTen(n).text, n);
    else if (*step <= 5) Print(out, "set %stics add ('' 1e%d 1)\n", axis, n);
    for (int digit = 2; digit <= 9 && high - low <= 5; digit++)
      Print(out, "set %stics add ('' %de%d 1)\n", axis, digit, n);
  }
}

/* For less than two decades: labels 1, 2 and 5 times a power of ten, and more in a shorter span. */
static void TickDigits(FILE *out, const char *axis, double low, double high, int pixels)
{
  const double decade = pixels / (high - low) * (*axis == 'x' ? 1 : 2); /* its room for labels */
  for (int n = (int)floor(low); n <= high; n++)
    for (int digit = 1; digit <= 9; digit++) {
      const bool labelled = digit <= 2 || digit == 5 || (decade > 150 && digit == 3 && high - low < 1.4) ||
                            (decade > 400 && (digit == 4 || digit == 7) && high - low < 0.7);
      const double value = digit * pow(10, n);
      if (!labelled) Print(out, "set %stics add ('' %g 1)\n", axis, value);
      else if (n >= -3 && n <= 3) Print(out, "set %stics add ('%g' %g)\n", axis, value, value);
      else Print(out, "set %stics add ('%d×%s' %g)\n", axis, digit, PowerOfTen(n).text, value);
    }
}

/* A round step that puts three to six ticks on a span. */
static double TickStep(double span)
{
  const double decade = pow(10, floor(log10(span / 6))), least = span / 6 / decade;
  return decade * (least <= 1 ? 1 : least <= 2 ? 2 : least <= 5 ? 5 : 10);
}

/* Very large and very small numbers lose their power of ten to a label above the axis. */
static void TickEvenly(FILE *out, const char *axis, TgRange range, int least_step, int pixels)
{
  enum { MOST_TICKS = 8 };
  const double span = range.high - range.low, size = fmax(fabs(range.low), fabs(range.high));
  const double room = *axis == 'x' ? 30 + 12 * fmax(1, log10(size / span) + fabs(log10(size))) : 26;
  double step = TickStep(span * fmin(1.3, fmax(0.85, 6 * room / pixels)));
  if (least_step) step = least_step * ceil(step / least_step);
  const int power = *axis == 'y' && (size < 0.01 || size >= 1e4) ? (int)floor(log10(size)) : 0;
  for (int i = 0; i <= MOST_TICKS; i++) {
    const double value = step * (ceil(range.low / step - 1e-6) + i);
    if (value <= range.high + 1e-6 * step)
      Print(out, "set %stics add ('%s%.10g' %.15g)\n", axis, value < 0 ? "−" : "",
            fabs(value) / pow(10, power), fmin(value, range.high));
  }
  if (power)
    Print(out, "set label '×%s' at graph 0, 1 right offset 0,0.9 font ',12'\n", PowerOfTen(power).text);
}

static void PrintAxis(FILE *out, const char *name, const TgAxis *axis, int pixels, bool is_map)
{
  const TgRange range = axis->range;
  Print(out, "set %srange [%.15g:%.15g]\n", name, range.low, range.high);
  if (axis->is_log) Print(out, "set logscale %s\n", name);
  /* One tick off the axis replaces gnuplot's. */
  Print(out, "set %stics %s scale 0.7, 0.35 offset %s ('' %.15g)\n", name,
        is_map ? "out nomirror" : "in mirror",
        *name == 'x' ? (is_map ? "0,0.4" : "0,0.1") : (is_map ? "0.5,0" : "0.2,0"),
        axis->is_log ? 1e-307 : range.low - TgRangeSpan(range));
  if (!axis->is_log) TickEvenly(out, name, range, axis->step, pixels);
  else if (range.high < 100 * range.low) TickDigits(out, name, log10(range.low), log10(range.high), pixels);
  else TickDecades(out, name, log10(range.low), log10(range.high));
}

/* At fixed distances from the frame, so that long ticks cannot push them off the page. */
static void PrintAxisLabel(FILE *out, const TgAxis *axis, Box frame, bool is_y)
{
  const char *text = axis->label.text;
  const bool is_letter = Characters(text) == 1 || !strcmp(text, "{/:Italic y}");
  if (axis->is_plain) Print(out, "set label %s center ", Quote(text).text);
  else Print(out, "set label '%s' center ", text);
  if (!is_y) Print(out, "at graph 0.5, screen 1 - %d / height\n", frame.top + frame.height + BELOW - 12);
  else if (is_letter) Print(out, "at screen %d / width, graph 0.5\n", frame.left - NUMBERS);
  else Print(out, "at screen %d / width, graph 0.5 rotate by 90\n", frame.left - NUMBERS - Y_LABEL / 2 + 2);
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
  for (int i = 0; i < bar->ticks; i++)
    if (frame.height >= TICK_ROOM * bar->ticks || i % 2 == bar->ticks / 2 % 2)
      Print(out, "set label '%s' at screen %d / width, graph %g font ',12'\n", bar->tick[i].text,
            left + BAR_WIDTH + 4, bar->tick[i].share);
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

/* In pixels. */
static double HeightOf(const TgPanel *panel, Box frame, double y)
{
  const TgRange range = panel->y.range;
  return frame.height * (panel->y.is_log ? log(y / range.low) / log(range.high / range.low)
                                         : (y - range.low) / TgRangeSpan(range));
}

/* Notes at one x stand in a column, from the highest down. */
static bool IsAbove(const TgNote *a, const TgNote *b)
{
  return a->x == b->x && (a->y != b->y ? a->y > b->y : strcmp(a->text.text, b->text.text) < 0);
}

/* In pixels: how far a note must move down to clear those above it, which may have moved too. */
static double Descent(const TgPanel *panel, Box frame, const TgNote *note)
{
  const TgNote *next = NULL;
  for (const TgNote *other = panel->notes; other; other = other->next)
    if (IsAbove(other, note) && (!next || IsAbove(next, other))) next = other;
  if (!next) return 0;
  const double room = HeightOf(panel, frame, next->y) - HeightOf(panel, frame, note->y);
  return fmax(0, Descent(panel, frame, next) + NOTE_LINE - room);
}

static void PrintNotes(FILE *out, const TgPanel *panel, Box frame)
{
  for (const TgNote *note = panel->notes; note; note = note->next) {
    if (isfinite(note->x + note->y))
      Print(out, "set label %s at %.9g,%.9g %s offset %g,%g front font '%s,12' tc rgb 0x%06x\n",
            Quote(note->text.text).text, note->x, note->y, note->align ? note->align : "center", note->right,
            note->up - Descent(panel, frame, note) / KEY_LINE, note->is_bold ? "sans-serif:Bold" : "",
            note->colour);
  }
}

/* For linear axes. */
static void PrintArrows(FILE *out, const TgPanel *panel, const TgTrace *trace, Box frame)
{
  enum { LENGTH = 7 };
  const double along = frame.width / TgRangeSpan(panel->x.range),
               up = frame.height / TgRangeSpan(panel->y.range);
  for (const TgMark *at = trace->marks; at + 1 < trace->marks + trace->count; at += 2) {
    const double dx = at[1].x - at->x, dy = at[1].y - at->y, half = LENGTH / 2.0 / hypot(along * dx, up * dy);
    if (isfinite(half))
      Print(out,
            "set arrow from %.9g,%.9g to %.9g,%.9g head filled size screen %d / width, 22 fixed lw 0.5 "
            "lc rgb 0x%06x front\n",
            at->x - half * dx, at->y - half * dy, at->x + half * dx, at->y + half * dy, LENGTH,
            trace->pen.colour);
  }
}

static bool IsPlotted(TgPen pen)
{
  return pen.width > 0 || pen.marker || pen.fills;
}

static void PrintTraces(FILE *out, const TgPanel *panel, Box frame)
{
  int index = 0;
  for (const TgTrace *trace = panel->traces; trace; trace = trace->next) {
    if (trace->pen.arrows) PrintArrows(out, panel, trace, frame);
    if (!IsPlotted(trace->pen)) continue;
    Print(out, "$trace%d << END\n", index++);
    for (const TgMark *mark = trace->marks; mark < trace->marks + trace->count; mark++)
      if (isnan(mark->x)) Print(out, "\n");
      else
        Print(out, "%.12g %.9g %d\n", mark->x, mark->y,
              trace->pen.fills ? (int)mark->colour : trace->pen.marker - mark->is_open);
    Print(out, "END\n");
  }
  /* Inside a multiplot, gnuplot 6 cuts lines at 2047 bytes. So each trace continues on a new line. */
  Print(out, "plot NaN");
  index = 0;
  for (const TgTrace *trace = panel->traces; trace; trace = trace->next)
    if (IsPlotted(trace->pen)) Print(out, "\\\n, $trace%d %s", index++, PenText(trace->pen, true).text);
  Print(out, "\nunset label\nunset arrow\nunset object\nunset logscale\n");
}

static void PrintPanel(FILE *out, const TgPanel *panel, Box frame)
{
  Print(out, "set lmargin at screen %d / width\nset rmargin at screen %d / width\n", frame.left,
        frame.left + frame.width);
  Print(out, "set tmargin at screen 1 - %d / height\nset bmargin at screen 1 - %d / height\n", frame.top,
        frame.top + frame.height);
  Print(out, panel->is_map ? "unset grid\nset tics front\n" : "set grid xtics ytics back ls 100\n");
  PrintAxis(out, "x", &panel->x, frame.width, panel->is_map);
  PrintAxis(out, "y", &panel->y, frame.height, panel->is_map);
  PrintAxisLabel(out, &panel->x, frame, false);
  if (panel->shaded_from != 0)
    Print(out,
          "set object rectangle from %.9g, graph 0 to graph 1, graph 1 behind fc rgb 0x%06x fs solid "
          "noborder\n",
          fmax(panel->shaded_from, panel->x.range.low), TG_SHADE);
  if (panel->bar.bands) PrintColourBar(out, &panel->bar, frame);
  PrintHeadings(out, panel, frame);
  PrintNotes(out, panel, frame);
  PrintTraces(out, panel, frame);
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
