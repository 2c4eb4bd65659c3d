#include "fem/flow.h"

#include "base/parallel/parallel.h"
#include "base/status.h"

#include <stdlib.h>

TgState TgFlowCombine(const TgFlow *flow, int32_t element, const double *basis)
{
  const int32_t *const nodes =
      flow->space.local + (size_t)(element - flow->space.first_element) * (size_t)flow->space.element_size;
  TgState sum = {{0}};
  for (int i = 0; i < flow->space.element_size; i++)
    for (int f = 0; f < TG_FIELDS; f++) sum.at[f] += basis[i] * flow->states[nodes[i]].at[f];
  return sum;
}

/* A point's element and place on the way to the rank that holds it, and its fields on the way back. */
typedef union {
  struct {
    int32_t element;
    TgPlace place;
  } question;
  TgState answer;
} Letter;

typedef struct {
  int ranks;
  int *sent, *sent_start, *received, *received_start; /* [ranks], in one allocation */
  int *slot;                                          /* [point]: where its letter is in the outbox */
  Letter *outbox, *inbox;
} Post;

/* The s that the mesh's nodes would have at the channel's own s. */
static double MeshOrdinate(const TgMesh *mesh, double x, double s)
{
  double b = 0, h = 1;
  if (mesh->gradings) TgChannelTaylor(&mesh->channel, x, 1, &b, &h);
  return b + s * h;
}

static TgStatus WriteQuestions(const TgFlow *flow, size_t count, const double *x, const double *s,
                               bool of_nodes, Post *post)
{
  post->sent = calloc(4 * (size_t)post->ranks, sizeof *post->sent);
  post->slot = calloc(count + 1, sizeof *post->slot);
  post->outbox = malloc((count + 1) * sizeof *post->outbox);
  Letter *const unsorted = post->inbox = calloc(count + 1, sizeof *unsorted);
  if (!post->sent || !post->slot || !post->outbox || !unsorted || count > INT32_MAX) return TgOutOfMemory();
  post->sent_start = post->sent + post->ranks;
  post->received = post->sent_start + post->ranks;
  post->received_start = post->received + post->ranks;

  for (size_t i = 0; i < count; i++) {
    const double ordinate = of_nodes ? s[i] : MeshOrdinate(flow->space.mesh, x[i], s[i]);
    unsorted[i].question.element = TgLocate(&flow->locator, x[i], ordinate, &unsorted[i].question.place);
    post->slot[i] = post->sent[TgElementOwner(flow->space.mesh, unsorted[i].question.element, post->ranks)]++;
  }
  for (int r = 1; r < post->ranks; r++) post->sent_start[r] = post->sent_start[r - 1] + post->sent[r - 1];
  for (size_t i = 0; i < count; i++) {
    post->slot[i] +=
        post->sent_start[TgElementOwner(flow->space.mesh, unsorted[i].question.element, post->ranks)];
    post->outbox[post->slot[i]] = unsorted[i];
  }
  return TG_OK;
}

static TgStatus AnswerQuestions(const TgFlow *flow, Post *post)
{
  MPI_Comm comm = flow->space.comm;
  MPI_Alltoall(post->sent, 1, MPI_INT, post->received, 1, MPI_INT, comm);
  size_t total = 0;
  for (int r = 0; r < post->ranks; r++) {
    post->received_start[r] = (int)total;
    total += (size_t)post->received[r];
  }
  free(post->inbox);
  post->inbox = calloc(total + 1, sizeof *post->inbox);
  const TgStatus status = TgAgree(comm, post->inbox && total <= INT32_MAX ? TG_OK : TgOutOfMemory());
  if (status) return status;

  MPI_Datatype letter;
  MPI_Type_contiguous((int)sizeof(Letter), MPI_BYTE, &letter);
  MPI_Type_commit(&letter);
  MPI_Alltoallv(post->outbox, post->sent, post->sent_start, letter, post->inbox, post->received,
                post->received_start, letter, comm);
  for (size_t i = 0; i < total; i++) {
    double basis[TG_MOST_NODES];
    TgBasisEvaluate(flow->space.degree, post->inbox[i].question.place, basis, NULL);
    post->inbox[i].answer = TgFlowCombine(flow, post->inbox[i].question.element, basis);
  }
  MPI_Alltoallv(post->inbox, post->received, post->received_start, letter, post->outbox, post->sent,
                post->sent_start, letter, comm);
  MPI_Type_free(&letter);
  return TG_OK;
}

static TgStatus Evaluate(const TgFlow *flow, size_t count, const double *x, const double *s, bool of_nodes,
                         TgState *states)
{
  Post post = {0};
  MPI_Comm_size(flow->space.comm, &post.ranks);
  TgStatus status = TgAgree(flow->space.comm, WriteQuestions(flow, count, x, s, of_nodes, &post));
  if (!status) status = AnswerQuestions(flow, &post);
  for (size_t i = 0; i < count && !status; i++) states[i] = post.outbox[post.slot[i]].answer;
  free(post.sent);
  free(post.slot);
  free(post.outbox);
  free(post.inbox);
  return status;
}

TgStatus TgFlowEvaluate(const TgFlow *flow, size_t count, const double *x, const double *s, TgState *states)
{
  return Evaluate(flow, count, x, s, false, states);
}

static TgStatus Interpolate(const TgFlow *source, TgFlow *flow)
{
  const size_t count = (size_t)flow->space.owned + (size_t)flow->space.ghosts;
  double *const x = calloc(2 * count + 1, sizeof *x);
  TgStatus status = TgAgree(flow->space.comm, x ? TG_OK : TgOutOfMemory());
  for (size_t n = 0; n < count && !status; n++) {
    const TgNode *const node = TgSpaceNode(&flow->space, (int32_t)n);
    x[n] = node->x;
    x[count + n] = node->s;
  }
  if (!status) status = Evaluate(source, count, x, x + count, true, flow->states);
  flow->dp = source->dp;
  flow->re = source->re;
  free(x);
  return status;
}

static TgStatus Allocate(MPI_Comm comm, const TgMesh *mesh, TgFlow **flow)
{
  *flow = calloc(1, sizeof **flow);
  TgStatus status = *flow ? TgSpaceCreate(comm, mesh, TgResolutionDegree(mesh->resolution), &(*flow)->space)
                          : TgOutOfMemory();
  if (!status) status = TgLocatorCreate(mesh, &(*flow)->locator);
  if (status) return status;
  (*flow)->states = calloc((size_t)(*flow)->space.owned + (size_t)(*flow)->space.ghosts + 1, sizeof(TgState));
  (*flow)->shares = calloc((size_t)(*flow)->space.element_count + 1, sizeof(double));
  return (*flow)->states && (*flow)->shares ? TG_OK : TgOutOfMemory();
}

TgStatus TgFlowCreate(MPI_Comm comm, const TgMesh *mesh, const TgFlow *source, TgFlow **flow)
{
  TgStatus status = TgAgree(comm, Allocate(comm, mesh, flow));
  if (!status && source) status = Interpolate(source, *flow);
  if (status) {
    TgFlowDestroy(*flow);
    *flow = NULL;
  }
  return status;
}

void TgFlowDestroy(TgFlow *flow)
{
  if (!flow) return;
  TgSpaceDestroy(&flow->space);
  TgLocatorDestroy(&flow->locator);
  free(flow->states);
  free(flow->shares);
  free(flow);
}

/* The integral of one field over the area, and that area. */
static void Integrate(const TgFlow *flow, int field, double sums[2])
{
  TgRule rule;
  TgRuleInitialize(flow->space.degree, &rule);
  long double integral = 0, area = 0;
  for (int32_t e = flow->space.first_element; e < flow->space.first_element + flow->space.element_count;
       e++) {
    TgTriangle shape;
    TgTriangleInitialize(flow->space.mesh, e, &shape);
    for (int q = 0; q < rule.point_count; q++) {
      const double weight = rule.weights[q] * shape.twice_area * TgTriangleStretch(&shape, rule.places[q]);
      integral += weight * TgFlowCombine(flow, e, rule.values[q]).at[field];
      area += weight;
    }
  }
  sums[0] = (double)integral;
  sums[1] = (double)area;
  MPI_Allreduce(MPI_IN_PLACE, sums, 2, MPI_DOUBLE, MPI_SUM, flow->space.comm);
}

double TgFlowFlux(const TgFlow *flow)
{
  double sums[2];
  Integrate(flow, TG_U, sums);
  return sums[0];
}

void TgFlowCentrePressure(TgFlow *flow)
{
  double sums[2];
  Integrate(flow, TG_P, sums);
  for (int32_t n = 0; n < flow->space.owned + flow->space.ghosts; n++)
    flow->states[n].at[TG_P] -= sums[0] / sums[1];
}
