#define _DEFAULT_SOURCE /* GLOB_BRACE */
#include "app/batch/outputs.h"

#include <glob.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "base/status.h"
#include "text/file.h"
#include "text/protected.h"

/* What becomes of an earlier run's file. */
typedef enum {
  CLEARED = 1, /* it is removed, since this run may not write it */
  TABLE = 2,   /* it stays until this run's table is whole, and goes if there is none */
  OTHER = 4    /* its writer sees to it */
} Fate;

#define PICTURES(stems) "{" stems "}.{svg,png,pdf}"
#define PROFILE_FIT "{,bottom_}profile_{fit.csv,fit.json,wall.csv}," PICTURES("{,bottom_}profile_fit")
#define TABLES "{errors,slopes,solves,cases,quantities,verdict}.csv"
#define COMPANIONS                                                                                           \
  "{tightness,gap,si}.csv,{sweep,geometry}.json,report.html," PICTURES(                                      \
      "errors,ladder,gap,tightness,map,family")

/* The patterns are the shell's, with commas between. tests/commands/test_inputs.py finds a file that is
 * missing. */
static const struct {
  const char *commands;
  Fate fate;
  const char *patterns;
} outputs[] = {
    {"batch bound constants mesh reproduce series solve sweep tighten", OTHER, "run.json," PROFILE_FIT},
    {"batch sweep", TABLE, TABLES},
    {"batch sweep", CLEARED, COMPANIONS ",profiles/[1-9]*/{" PROFILE_FIT "}"},
    {"bound", CLEARED, "{bounds,advice,si,quantities,verdict}.csv,{geometry,advice}.json"},
    {"constants", OTHER, "constants.csv,exact/{flux,matrices_[0-9][0-9]}.*"},
    {"mesh", OTHER, "mesh.msh"},
    {"reproduce", OTHER,
     "README.md,report.html,{constants,point_flow,point_series}.csv," PICTURES("constants,point")},
    {"reproduce", OTHER, "a0.{2,01}/{,direct/}{run.json," TABLES "," COMPANIONS "}"},
    {"reproduce", OTHER,
     "a0.{2,01}/{{contours,throat}.csv," PICTURES("contours,throat,pressure,vorticity") "}"},
    {"series", CLEARED, "{flux,terms}.csv"},
    {"solve", CLEARED,
     "summary.json,fields.vtu,{walls,probes,contours,separations,eddies,quantities,verdict,si}.csv," PICTURES(
         "velocity,vorticity,pressure,streamlines,walls")},
    {"tighten", CLEARED, "{tighten,trials}.csv," PICTURES("tighten")},
};

typedef TgStatus (*Visitor)(const char *path, int *count);

static TgStatus VisitMatches(const char *folder, const char *patterns, Visitor visit, int *count)
{
  enum { PATTERNS_SIZE = 1024 };
  char pattern[2 * TG_PATH_SIZE + PATTERNS_SIZE], *end = pattern;
  for (size_t i = 0; folder[i] && i < TG_PATH_SIZE; i++) {
    if (strchr("\\*?[]{},~", folder[i])) *end++ = '\\';
    *end++ = folder[i];
  }
  snprintf(end, PATTERNS_SIZE, "/{%s}", patterns);
  glob_t found = {0};
  TgStatus status = glob(pattern, GLOB_BRACE, NULL, &found) == GLOB_NOSPACE ? TgOutOfMemory() : TG_OK;
  for (size_t i = 0; i < found.gl_pathc && !status; i++) status = visit(found.gl_pathv[i], count);
  globfree(&found);
  return status;
}

static TgStatus VisitOutputs(const char *command, const char *folder, unsigned fates, Visitor visit,
                             int *count)
{
  TgStatus status = TG_OK;
  for (size_t i = 0; i < sizeof outputs / sizeof *outputs && !status; i++)
    if (strstr(outputs[i].commands, command) && (outputs[i].fate & fates))
      status = VisitMatches(folder, outputs[i].patterns, visit, count);
  return status;
}

static TgStatus NoteInput(const char *path, int *count)
{
  const char *input = TgProtectedAs(path);
  if (input && ++*count == 1)
    TgSetLastError("this command writes or clears %.400s, which would destroy your input %.400s", path,
                   input);
  return TG_OK;
}

TgStatus TgOutputsCheck(const char *command, const char *folder)
{
  int clashes = 0;
  const TgStatus status = VisitOutputs(command, folder, CLEARED | TABLE | OTHER, NoteInput, &clashes);
  if (status || clashes == 0) return status;
  if (clashes > 1) TgSetLastError("%s (one of %d such files)", TgLastError(), clashes);
  return TgFail(TG_BAD_INPUT, "%s; choose another folder, or rename the input", TgLastError());
}

static bool StartsWith(const char *path, const char *start)
{
  char line[64] = "";
  FILE *file = fopen(path, "r");
  if (!file) return false;
  const bool starts = fgets(line, sizeof line, file) && !strncmp(line, start, strlen(start));
  fclose(file);
  return starts;
}

bool TgOutputSpareIfUsers(const char *folder, const char *name)
{
  /* Ours has this header and, where that says too little, this file beside it. */
  static const struct {
    const char *name, *header, *beside;
  } marks[] = {{"cases.csv", "case,gap,v0,v1,eps,status,message", "."},
               {"probes.csv", "x,s,u,v,omega,p", "."},
               {"walls.csv", "x,h,p_bottom,p_top", "."},
               {"gap.csv", "x,h", "sweep.json"}};
  const TgPath path = TgPathJoin(folder, name);
  struct stat facts;
  for (size_t i = 0; i < sizeof marks / sizeof *marks; i++)
    if (!strcmp(name, marks[i].name) && !stat(path.text, &facts) && S_ISREG(facts.st_mode) &&
        (!StartsWith(path.text, marks[i].header) || access(TgPathJoin(folder, marks[i].beside).text, F_OK)))
      return !TgProtectFile(path.text);
  return false;
}

static TgStatus Remove(const char *path, int *count)
{
  ++*count;
  return TgFileRemove("", path);
}

TgStatus TgOutputsClear(const char *command, const char *folder)
{
  return VisitOutputs(command, folder, CLEARED, Remove, &(int){0});
}

TgStatus TgRemoveCompanions(const char *folder)
{
  return TgOutputsClear("sweep", folder);
}

TgStatus TgRemoveTables(const char *folder)
{
  return VisitOutputs("sweep", folder, CLEARED | TABLE, Remove, &(int){0});
}
