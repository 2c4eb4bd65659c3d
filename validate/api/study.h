/* What a study holds: options as the caller set them, and the problem that they were last read into. */
#ifndef TG_VALIDATE_API_STUDY_H
#define TG_VALIDATE_API_STUDY_H

#include "base/status.h"
#include "validate/problem/problem.h"

/* Of an option that takes values in place of text. */
typedef struct {
  const char *name; /* NULL if the slot is free */
  TgGivenShape shape;
  double misfit; /* the largest seen, as a share of the smallest gap or a wall's range; NaN if nothing is
                    fitted */
} TgStudyShape;

/* gap, top, bottom, and two each of polygons and profiles. */
enum { TG_SHAPE_OPTIONS = 7 };

struct TgStudy {
  TgOptions *options;
  TgStudyShape shapes[TG_SHAPE_OPTIONS];
  MPI_Comm comm;
  TgGrammar grammar;
  TgOptions *gathered;      /* those of the options that the last call took */
  const TgOptions *request; /* what the problem was read from, and points into */
  TgProblem problem;
  char remark[TG_MESSAGE_SIZE]; /* one of its cautions, or empty */
  bool is_busy;
  bool has_room; /* its solve has been forecast since the problem was read */
};

/* The program's study: it borrows a problem that a command has read from these options, and is neither set
 * nor destroyed. Its warnings add up. options may be NULL for the tables of the walls. */
TgStudy TgStudyOfProblem(const TgOptions *options, const TgProblem *problem);

/* What TgStudySolve checks before any long work, for the program's study. As collective. */
TgStatus TgStudyCheckSolve(TgStudy *study, TgGoal goal);

/* The walls never depend on eps, and the drive does only if it is in SI. */
typedef enum { TG_NEEDS_WALLS, TG_NEEDS_DRIVE, TG_NEEDS_EPS } TgNeed;

/* What a call takes, beyond the walls and the drive. It passes over the study's other options. */
typedef struct {
  const TgOption *groups[6];
  TgNeed need;
} TgRequest;

/* The first two take nothing more, and the third takes -max_order. */
extern const TgRequest tg_walls_request, tg_drive_request, tg_series_request;

/* Reads the problem for one call. If that succeeds, TgStudyEnd ends the call, and returns its status. */
TgStatus TgStudyBegin(TgStudy *study, const TgRequest *request);
TgStatus TgStudyEnd(TgStudy *study, TgStatus status);

/* TgStudyBegin for a call that is collective if the study has a communicator. */
TgStatus TgStudyBeginTogether(TgStudy *study, const TgRequest *request);
int TgStudyRanks(const TgStudy *study);
/* The study's communicator, or else this process alone. */
TgStatus TgStudyStartMpi(const TgStudy *study, MPI_Comm *comm);

/* Adds the study's remark to its warnings. */
void TgStudyRemark(TgStudy *study, const char *text);

/* Refuses a call from inside another, as a progress function might make. */
TgStatus TgStudyCheckIdle(const TgStudy *study);

/* Takes over the shape's curve and arrays, also after a failure. */
TgStatus TgStudySetShape(TgStudy *study, TgStudyShape shape);

#endif
