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
  TgOptions *request; /* those that the last call took; the problem points into them */
  TgProblem problem;
  char remark[TG_MESSAGE_SIZE]; /* one of its cautions, or empty */
  bool is_busy;
};

/* The walls never depend on eps, and the drive does only if it is in SI. */
typedef enum { TG_NEEDS_WALLS, TG_NEEDS_DRIVE, TG_NEEDS_EPS } TgNeed;

/* What a call takes, beyond the walls and the drive. It passes over the study's other options. */
typedef struct {
  const TgOption *groups[6];
  TgNeed need;
} TgRequest;

/* Those that take nothing more. */
extern const TgRequest tg_walls_request, tg_drive_request;

/* Reads the problem for one call. If that succeeds, TgStudyEnd ends the call, and returns its status. */
TgStatus TgStudyBegin(TgStudy *study, const TgRequest *request);
TgStatus TgStudyEnd(TgStudy *study, TgStatus status);

/* Refuses a call from inside another, as a progress function might make. */
TgStatus TgStudyCheckIdle(const TgStudy *study);

/* Takes over the shape's curve and arrays, also after a failure. */
TgStatus TgStudySetShape(TgStudy *study, TgStudyShape shape);

#endif
