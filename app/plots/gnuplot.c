#include "app/plots/gnuplot.h"

#include "text/file.h"
#include "text/status.h"

#include <errno.h>
#include <spawn.h>
#include <stdlib.h>
#include <string.h>
#include <sys/wait.h>
#include <unistd.h>

extern char **environ;

/* A job's temporary files. The first three are gnuplot's standard streams. */
enum { SCRIPT, SVG, MESSAGES, PNG, PDF, STREAMS };

/* More than the pictures of most folders, and few enough for any node's memory. */
enum { MOST_RUNNING = 6 };

enum { PRINT_DOTS_PER_INCH = 300 };

typedef struct TgGnuplotJob {
  FILE *streams[STREAMS];
  pid_t child;
  TgPath folder;
  TgPhrase stem;
  struct TgGnuplotJob *next;
} Job;

static TgPhrase PathOf(const Job *job, int stream)
{
  return TgPhraseOf("/dev/fd/%d", fileno(job->streams[stream]));
}

/* With scales that make the three look alike. */
static TgPhrase Terminal(int format, const TgScript *script, const TgFigureStyle *style)
{
  const double dots = style->for_print   ? (double)PRINT_DOTS_PER_INCH / TG_PIXELS_PER_INCH
                      : style->width > 0 ? 1
                                         : 1.5;
  const double zoom = script->zoom * (format == PNG ? dots : 1);
  const double width = zoom * script->width, height = zoom * script->height;
  if (format == SVG)
    return TgPhraseOf("svg size %.0f,%.0f %s background 'white' fontscale %g linewidth %g", width, height,
                      style->width > 0 ? "fixed" : "dynamic", zoom, zoom);
  if (format == PNG)
    return TgPhraseOf("pngcairo size %.0f,%.0f fontscale %g linewidth %g pointscale %g dashlength 2", width,
                      height, 0.72 * zoom, zoom, 1.4 * zoom);
  return TgPhraseOf("pdfcairo size %.5fin,%.5fin fontscale %g linewidth %g pointscale %g dashlength 2",
                    width / TG_PIXELS_PER_INCH, height / TG_PIXELS_PER_INCH, 0.54 * zoom, 1.5 * zoom,
                    1.05 * zoom);
}

/* The script once for each format. */
static TgStatus WriteInput(const TgScript *script, const TgFigureStyle *style, const Job *job)
{
  FILE *input = job->streams[SCRIPT];
  for (int format = SVG; format < STREAMS; format++) {
    if (format == MESSAGES || !job->streams[format]) continue;
    (void)fprintf(input, "set encoding utf8\nset terminal %s enhanced font 'sans-serif,13' butt\n",
                  Terminal(format, script, style).text);
    if (format != SVG) (void)fprintf(input, "set output '%s'\n", PathOf(job, format).text);
    (void)fwrite(script->text, 1, script->size, input);
    (void)fputs("\nunset multiplot\nunset output\nreset\n", input);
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
                "gnuplot failed (%s); version 5.4 or later, with the svg and cairo terminals, is needed",
                cause);
}

/* Named as a file, the input ends at its first error. gnuplot 6 crashes if the user's locale is not
 * installed.
 */
static TgStatus Start(Job *job)
{
  char *const arguments[] = {"gnuplot", "--default-settings", "/dev/stdin", NULL};
  posix_spawn_file_actions_t actions;
  if (setenv("LC_ALL", "C", true) || posix_spawn_file_actions_init(&actions)) return TgOutOfMemory();
  int error = 0;
  for (int i = 0; i <= MESSAGES && !error; i++)
    error = posix_spawn_file_actions_adddup2(&actions, fileno(job->streams[i]), i);
  if (!error) error = posix_spawnp(&job->child, arguments[0], &actions, NULL, arguments, environ);
  posix_spawn_file_actions_destroy(&actions);
  if (error == ENOENT)
    return TgFail(TG_FAILED, "gnuplot is not on the PATH; install it (on Debian, gnuplot-nox)");
  return error ? TgFail(TG_FAILED, "cannot start gnuplot: %s", strerror(error)) : TG_OK;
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

static bool HoldsNearEnd(const char *bytes, size_t size, const char *mark)
{
  enum { NEAR = 16 };
  for (size_t back = strlen(mark); back <= NEAR && back <= size; back++)
    if (!memcmp(bytes + size - back, mark, strlen(mark))) return true;
  return false;
}

static TgStatus SavePicture(const Job *job, int format)
{
  static const struct {
    const char *suffix, *ending;
  } formats[] = {
      [SVG] = {"svg", "</svg>"}, [PNG] = {"png", "IEND\xae\x42\x60\x82"}, [PDF] = {"pdf", "%%EOF"}};
  char *bytes = NULL;
  size_t size = 0;
  TgFile *file = NULL;
  TgStatus status = TgFileRead(PathOf(job, format).text, SIZE_MAX / 4, &bytes, &size) ? TG_FAILED : TG_OK;
  if (!status && !HoldsNearEnd(bytes, size, formats[format].ending))
    status = TgFail(TG_FAILED, "gnuplot gave no whole picture; is the folder of temporary files full?");
  if (!status)
    status = TgFileCreate(job->folder.text, TgPhraseOf("%s.%s", job->stem.text, formats[format].suffix).text,
                          &file);
  if (!status) TgFileWrite(file, bytes, format == SVG ? CompactSvg(bytes, size) : size);
  free(bytes);
  return TgFileFinish(file, status);
}

/* Returns status, which is then blamed on the picture. */
static TgStatus Discard(Job *job, TgStatus status)
{
  status = TgBlame(status, TgPhraseOf("cannot draw %s.svg", job->stem.text).text);
  for (int i = 0; i < STREAMS; i++)
    if (job->streams[i]) (void)fclose(job->streams[i]);
  free(job);
  return status;
}

/* After an earlier failure it only waits. */
static TgStatus FinishFirst(TgDrawing *drawing, TgStatus earlier)
{
  Job *job = drawing->first;
  drawing->first = job->next;
  drawing->running--;
  int ending = 0;
  pid_t ended = 0;
  (void)TgProgressReport("drawing %s", job->stem.text);
  while (!(ended = waitpid(job->child, &ending, WNOHANG))) {
    (void)TgProgressPoll();
    nanosleep(&(struct timespec){.tv_nsec = 1000000}, NULL);
  }
  const int error = ended < 0 ? errno : 0;
  if (earlier) {
    (void)Discard(job, TG_OK);
    return earlier;
  }
  TgStatus status = TG_OK;
  if (error) status = TgFail(TG_FAILED, "cannot wait for gnuplot: %s", strerror(error));
  else if (WIFSIGNALED(ending))
    status = TgFail(TG_FAILED, "gnuplot was stopped by signal %d", WTERMSIG(ending));
  else if (WEXITSTATUS(ending)) status = ReportComplaint(job->streams[MESSAGES]);
  for (int format = SVG; format < STREAMS && !status; format++)
    if (format != MESSAGES && job->streams[format]) status = SavePicture(job, format);
  return Discard(job, status);
}

TgStatus TgDrawingStart(TgDrawing *drawing, const TgScript *script, const char *folder, const char *stem)
{
  TgStatus status = drawing->running == MOST_RUNNING ? FinishFirst(drawing, TG_OK) : TG_OK;
  if (status) return status;
  Job *job = calloc(1, sizeof *job);
  if (!job) return TgOutOfMemory();
  (void)snprintf(job->folder.text, sizeof job->folder.text, "%s", folder);
  job->stem = TgPhraseOf("%s", stem);
  for (int i = 0; i < (drawing->style.pdf ? STREAMS : PDF) && !status; i++)
    if (!(job->streams[i] = TgOpenScratch()))
      status = TgFail(TG_FAILED, "cannot make a temporary file for gnuplot: %s", strerror(errno));
  if (!status) status = WriteInput(script, &drawing->style, job);
  if (!status) status = Start(job);
  if (status) return Discard(job, status);
  *(drawing->running++ ? &drawing->last->next : &drawing->first) = job;
  drawing->last = job;
  return TG_OK;
}

TgStatus TgDrawingFinish(TgDrawing *drawing, TgStatus status)
{
  while (drawing->first) status = FinishFirst(drawing, status);
  return status;
}
