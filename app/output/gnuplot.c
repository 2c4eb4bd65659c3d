#include "app/output/gnuplot.h"

#include "app/output/phrase.h"
#include "base/status.h"
#include "text/file.h"
#include "text/json.h"
#include "text/number.h"

#include <errno.h>
#include <math.h>
#include <spawn.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/wait.h>
#include <unistd.h>

extern char **environ;

struct TgPlot {
  int width, height;
  FILE *stream; /* writes to script */
  char *script;
  size_t size;
};

TgStatus TgPlotCreate(int width, int height, TgPlot **plot)
{
  *plot = calloc(1, sizeof **plot);
  if (!*plot) return TgOutOfMemory();
  (*plot)->stream = open_memstream(&(*plot)->script, &(*plot)->size);
  if (!(*plot)->stream) {
    free(*plot);
    *plot = NULL;
    return TgOutOfMemory();
  }
  (*plot)->width = width;
  (*plot)->height = height;
  TgPlotPrint(*plot, "width = %d.0\nheight = %d.0\n", width, height);
  TgPlotPrint(
      *plot,
      "set border lw 0.8\nset tics scale 0.7, 0.35\nset style line 100 lc rgb '#e4e4e4' lw 0.6\n"
      "set grid back ls 100\nset key Left reverse samplen 2.5 spacing (GPVAL_TERM eq 'svg' ? 1 : 1.15)\n");
  return TG_OK;
}

void TgPlotDestroy(TgPlot *plot)
{
  if (!plot) return;
  (void)fclose(plot->stream);
  free(plot->script);
  free(plot);
}

void TgPlotPrint(TgPlot *plot, const char *format, ...)
{
  /* Inside a multiplot, gnuplot 6 cuts lines at 2047 bytes. So each further curve continues on a new line. */
  if (format[0] == ',') (void)fputs("\\\n", plot->stream);
  va_list arguments;
  va_start(arguments, format);
  (void)TgPrintPlain(plot->stream, format, arguments);
  va_end(arguments);
}

void TgPlotRow(TgPlot *plot, int count, const double *values)
{
  for (int i = 0; i < count; i++) {
    if (isfinite(values[i])) TgPlotPrint(plot, "%.8g ", values[i]);
    else TgPlotPrint(plot, "NaN ");
  }
  TgPlotPrint(plot, "\n");
}

void TgPlotFloats(TgPlot *plot, size_t count, const float *values)
{
  (void)fwrite(values, sizeof *values, count, plot->stream);
}

static char *AppendOctal(char *end, const char *bytes, size_t size)
{
  for (size_t i = 0; i < size; i++) end += sprintf(end, "\\%03o", (unsigned char)bytes[i]);
  return end;
}

/* Every byte is written as an octal escape, so gnuplot finds no quote, backtick or macro. */
TgQuoted TgPlotQuote(const char *text)
{
  TgQuoted quoted = {"\""};
  char *end = quoted.text + 1;
  json_t *utf8 = TgJsonText(text);
  const char *rest = utf8 ? json_string_value(utf8) : "";
  for (int count = 0; *rest && count < TG_QUOTE_CHARACTERS; count++) {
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

/* The script twice, once for each terminal, with scales that make the two look alike. Both write to standard
 * output. */
static TgStatus WriteInput(const TgPlot *plot, FILE *input)
{
  if (fflush(plot->stream) || ferror(plot->stream)) return TgOutOfMemory();
  const TgPhrase terminals[] = {
      TgPhraseOf("svg size %d,%d dynamic background 'white'", plot->width, plot->height),
      TgPhraseOf("pngcairo size %.0f,%.0f fontscale %g linewidth %g pointscale %g dashlength 2",
                 TG_PLOT_SCALE * plot->width, TG_PLOT_SCALE * plot->height, 0.72 * TG_PLOT_SCALE,
                 TG_PLOT_SCALE, 1.4 * TG_PLOT_SCALE)};
  for (int i = 0; i < 2; i++) {
    (void)fprintf(input, "set encoding utf8\nset terminal %s enhanced font 'sans-serif,13' butt\n",
                  terminals[i].text);
    (void)fwrite(plot->script, 1, plot->size, input);
    (void)fputs("\nunset multiplot\nreset\n", input);
  }
  if (ferror(input) || fseek(input, 0, SEEK_SET))
    return TgFail(TG_FAILED, "cannot write a temporary file for gnuplot: %s", strerror(errno));
  return TG_OK;
}

/* gnuplot ends its complaint with the line that names the cause. */
static TgStatus ReportComplaint(FILE *messages)
{
  char line[256] = "", cause[256] = "no message";
  rewind(messages);
  while (fgets(line, sizeof line, messages)) {
    const char *start = line + strspn(line, " \t\n");
    if (*start) (void)snprintf(cause, sizeof cause, "%.*s", (int)strcspn(start, "\n"), start);
  }
  return TgFail(TG_FAILED,
                "gnuplot failed (%s); version 5.2 or later, with the svg and pngcairo terminals, is needed",
                cause);
}

/* In the C locale, since gnuplot 6 crashes if the user's is not installed. Returns an errno value. */
static int Spawn(char *const *arguments, const posix_spawn_file_actions_t *actions, pid_t *child)
{
  size_t count = 0, kept = 0;
  while (environ[count]) count++;
  char **environment = calloc(count + 2, sizeof *environment);
  if (!environment) return ENOMEM;
  for (size_t i = 0; i < count; i++)
    if (strncmp(environ[i], "LC_ALL=", strlen("LC_ALL=")) != 0) environment[kept++] = environ[i];
  environment[kept] = "LC_ALL=C";
  const int error = posix_spawnp(child, arguments[0], actions, NULL, arguments, environment);
  free(environment);
  return error;
}

/* streams are gnuplot's standard input, output and error. Named as a file, the input ends at its first error.
 */
static TgStatus RunGnuplot(FILE *const streams[3])
{
  char *const arguments[] = {"gnuplot", "--default-settings", "/dev/stdin", NULL};
  posix_spawn_file_actions_t actions;
  if (posix_spawn_file_actions_init(&actions)) return TgOutOfMemory();
  int error = 0, ending = 0;
  for (int i = 0; i < 3 && !error; i++)
    error = posix_spawn_file_actions_adddup2(&actions, fileno(streams[i]), i);
  pid_t child = 0;
  if (!error) error = Spawn(arguments, &actions, &child);
  posix_spawn_file_actions_destroy(&actions);
  if (error == ENOENT)
    return TgFail(TG_FAILED, "gnuplot is not on the PATH; install it (on Debian, gnuplot-nox)");
  if (error) return TgFail(TG_FAILED, "cannot start gnuplot: %s", strerror(error));

  while (waitpid(child, &ending, 0) < 0)
    if (errno != EINTR) return TgFail(TG_FAILED, "cannot wait for gnuplot: %s", strerror(errno));
  if (WIFSIGNALED(ending)) return TgFail(TG_FAILED, "gnuplot was stopped by signal %d", WTERMSIG(ending));
  return WEXITSTATUS(ending) ? ReportComplaint(streams[2]) : TG_OK;
}

/* Drops the empty groups and the default attributes that make up a third of gnuplot's SVG. Returns the new
 * size. */
static size_t CompactSvg(char *svg, size_t size)
{
  static const char start[] = "\n<g fill=",
                    defaults[] = " stroke-linecap=\"butt\" stroke-linejoin=\"miter\">", end[] = "\n</g>";
  size_t kept = 0, group = SIZE_MAX;
  for (size_t i = 0; i < size;) {
    if (!strncmp(svg + i, start, strlen(start))) group = kept;
    else if (svg[i] == '\n') group = SIZE_MAX;
    if (group != SIZE_MAX && !strncmp(svg + i, defaults, strlen(defaults))) {
      i += strlen(defaults);
      svg[kept++] = '>';
      if (strncmp(svg + i, end, strlen(end)) != 0) continue;
      i += strlen(end);
      kept = group;
    } else svg[kept++] = svg[i++];
  }
  return kept;
}

static TgStatus SaveBytes(const char *folder, const char *name, const char *bytes, size_t size)
{
  TgFile *file = NULL;
  const TgStatus status = TgFileCreate(folder, name, &file);
  if (!status) TgFileWrite(file, bytes, size);
  return TgFileFinish(file, status);
}

/* Cuts the output at the PNG's signature, whose control characters no SVG holds. */
static TgStatus SavePictures(char *bytes, size_t size, const char *folder, const char *stem)
{
  static const char signature[] = "\x89PNG\r\n\x1a\n", ending[] = "IEND\xae\x42\x60\x82";
  const size_t mark = sizeof signature - 1;
  size_t cut = 0;
  while (cut + mark <= size && memcmp(bytes + cut, signature, mark) != 0) cut++;
  if (!cut || cut + mark > size || memcmp(bytes + size - mark, ending, mark) != 0)
    return TgFail(TG_FAILED, "gnuplot gave no whole picture; is the folder of temporary files full?");

  TgStatus status = SaveBytes(folder, TgPhraseOf("%s.svg", stem).text, bytes, CompactSvg(bytes, cut));
  if (!status) status = SaveBytes(folder, TgPhraseOf("%s.png", stem).text, bytes + cut, size - cut);
  return status;
}

static TgStatus SaveOutput(FILE *output, const char *folder, const char *stem)
{
  const long size = fseek(output, 0, SEEK_END) ? -1 : ftell(output);
  if (size < 0) return TgFail(TG_FAILED, "cannot read gnuplot's output: %s", strerror(errno));
  char *bytes = malloc((size_t)size + 1);
  if (!bytes) return TgOutOfMemory();
  rewind(output);
  const TgStatus status = SavePictures(bytes, fread(bytes, 1, (size_t)size, output), folder, stem);
  free(bytes);
  return status;
}

/* As tmpfile, but in TMPDIR if that can be written: a cluster's /tmp may be tiny or read-only. */
static FILE *OpenScratch(void)
{
  const char *folder = getenv("TMPDIR");
  TgPath path = TgPathJoin(folder ? folder : "", "thingap-XXXXXX");
  const int descriptor = folder && *folder ? mkstemp(path.text) : -1;
  if (descriptor < 0) return tmpfile();
  (void)unlink(path.text);
  FILE *stream = fdopen(descriptor, "w+");
  if (!stream) (void)close(descriptor);
  return stream;
}

TgStatus TgPlotSave(TgPlot *plot, const char *folder, const char *stem)
{
  FILE *const streams[3] = {OpenScratch(), OpenScratch(), OpenScratch()};
  TgStatus status = TG_OK;
  if (!streams[0] || !streams[1] || !streams[2])
    status = TgFail(TG_FAILED, "cannot make a temporary file for gnuplot: %s", strerror(errno));
  if (!status) status = WriteInput(plot, streams[0]);
  if (!status) status = RunGnuplot(streams);
  if (!status) status = SaveOutput(streams[1], folder, stem);
  for (int i = 0; i < 3; i++)
    if (streams[i]) (void)fclose(streams[i]);
  return TgBlame(status, TgPhraseOf("cannot draw %s.svg", stem).text);
}
