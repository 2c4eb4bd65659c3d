/* Which pictures and reports the folder of each command has. */
#include "app/reports/reports.h"

#include "app/plots/plots.h"
#include "app/reports/sections.h"

#include <dirent.h>
#include <string.h>

/* Waits for the pictures. */
static TgStatus Finish(TgFolder *folder)
{
  const TgStatus status = TgDrawingFinish(folder->drawing, TgFolderClose(folder));
  if (status != TG_FAILED) return status;
  return TgFail(status, "%s. The tables are whole: `thingap plot %s` draws from them", TgLastError(),
                folder->path.text);
}

static TgStatus CheckRecord(const TgFolder *folder)
{
  const char *path = folder->path.text;
  const json_int_t version = json_integer_value(json_object_get(folder->record, "format_version"));
  if (!folder->record)
    return TgFail(TG_BAD_INPUT,
                  "%s has no run.json; name the folder of a finished solve, sweep, batch or reproduce", path);
  if (version < 1 || !TgTextAt(folder->record, "command"))
    return TgFail(TG_BAD_INPUT, "%s/run.json lacks format_version or command, so thingap did not write it",
                  path);
  if (version > TG_FORMAT_VERSION)
    return TgFail(TG_BAD_INPUT,
                  "%s/run.json has format version %lld, and this thingap reads up to %d; use a newer one",
                  path, (long long)version, TG_FORMAT_VERSION);
  return TG_OK;
}

/* The folder's own, and those of a batch in its profiles/N. Returns how many. */
static int DrawAllProfiles(TgFolder *folder)
{
  int count = TgDrawProfiles(folder);
  const TgPath parent = TgPathJoin(folder->path.text, "profiles");
  DIR *listing = opendir(parent.text);
  if (!listing) return count;
  for (const struct dirent *entry; !folder->status && (entry = readdir(listing));) {
    if (entry->d_name[0] == '.') continue;
    TgFolder part = TgFolderOpen(TgPathJoin(parent.text, entry->d_name).text, folder->drawing);
    count += TgDrawProfiles(&part);
    TgFolderAccept(folder, TgFolderClose(&part));
  }
  (void)closedir(listing);
  return count;
}

static void Draw(TgFolder *folder, const char *command)
{
  /* These two commands have no walls, so any fit in their folder is an earlier command's. */
  const bool has_profile = !TgIsListed(command, "constants,tighten") && DrawAllProfiles(folder) > 0;
  const bool is_solve = !strcmp(command, "solve");
  const bool is_paper = !strcmp(command, "reproduce");
  /* Each gap's folder of a reproduction is a sweep's. */
  const bool is_gap = is_paper && TgFolderHas(folder, "sweep.json") && !TgFolderHas(folder, "point_flow.csv");
  const bool has_fields = is_solve && !json_is_true(json_object_get(folder->options, "no_fields"));
  if (TgFolderIsOfSurfaces(folder) && (has_fields || TgIsListed(command, "sweep,batch")))
    TgReportSurfaces(folder);
  else if (has_fields) TgReportSolve(folder);
  else if (!strcmp(command, "series") && TgFolderHas(folder, "growth.csv")) TgDrawGrowth(folder);
  else if (!strcmp(command, "batch") || json_object_get(folder->options, "vary")) TgReportBatch(folder);
  else if (!strcmp(command, "sweep") || is_gap) TgReportSweep(folder);
  else if (!strcmp(command, "tighten")) TgDrawWorstGaps(folder);
  else if (is_paper) {
    TgDrawReproduction(folder, 0, 1);
    TgReportReproduction(folder);
  } else if (!has_profile && is_solve)
    TgFolderAccept(folder,
                   TgFail(TG_BAD_INPUT,
                          "%s was solved with -no_fields, so it has nothing to draw; solve again without it",
                          folder->path.text));
  else if (!has_profile)
    TgFolderAccept(folder, TgFail(TG_BAD_INPUT,
                                  "%s was last written by `%.40s`, which has no pictures; an earlier "
                                  "command's come back if you run it again",
                                  folder->path.text, command));
}

TgStatus TgDrawFolderInStyle(const char *path, TgFigureStyle style, TgPhrase *whole)
{
  TgDrawing drawing = {.style = style};
  TgFolder folder = TgFolderOpen(path, &drawing);
  if (TgFolderAccept(&folder, CheckRecord(&folder))) Draw(&folder, TgTextAt(folder.record, "command"));
  *whole = drawing.whole;
  return Finish(&folder);
}

TgStatus TgDrawFolder(const char *path)
{
  return TgDrawFolderInStyle(path, (TgFigureStyle){0}, &(TgPhrase){""});
}

TgStatus TgDrawProfileFits(const char *path)
{
  TgFolder folder = TgFolderOfRun(path, NULL, &(TgDrawing){0});
  TgDrawProfiles(&folder);
  return Finish(&folder);
}

TgStatus TgDrawPaperShare(const char *path, int share, int shares)
{
  TgFolder folder = TgFolderOpen(path, &(TgDrawing){0});
  TgDrawReproduction(&folder, share, shares);
  return Finish(&folder);
}

TgStatus TgWritePaperReport(const char *path)
{
  TgFolder folder = TgFolderOpen(path, &(TgDrawing){0});
  TgReportReproduction(&folder);
  return Finish(&folder);
}

TgStatus TgJudgeReproduction(const char *path)
{
  TgFolder folder = TgFolderOpen(path, NULL);
  TgDemandReproduction(&folder);
  return TgFolderClose(&folder);
}
