/* fields.vtu, in VTK's XML format with raw appended data: each array is its size in bytes, then its values.
 * The flow is sampled a chunk at a time, so that no rank ever holds all of it. The arrays of the nodes come
 * after those of the cells, and each chunk is written into its place in each of them. */
#include <math.h>
#include <stdlib.h>

#include "expansion/series.h"
#include "meshes/columns/columns.h"
#include "study/surfaces.h"
#include "text/file.h"

enum { CHUNK_NODES = 16384, VTK_LAGRANGE_TRIANGLE = 69 };

static void Declare(TgFile *file, const char *type, const char *name, int components, size_t bytes,
                    size_t *offset)
{
  TgFilePrint(
      file,
      "<DataArray type=\"%s\" Name=\"%s\" NumberOfComponents=\"%d\" format=\"appended\" offset=\"%zu\"/>\n",
      type, name, components, *offset);
  *offset += sizeof(uint64_t) + bytes;
}

static bool IsField(const char *column)
{
  return !TgIsListed(column, "x,y,z,s");
}

static void WriteHeader(TgFile *file, const TgVtuGrid *grid, const TgResult *samples)
{
  const uint16_t one = 1;
  const size_t bytes = grid->nodes * sizeof(double);
  size_t offset = 0;
  TgFilePrint(
      file,
      "<?xml version=\"1.0\"?>\n<VTKFile type=\"UnstructuredGrid\" version=\"1.0\" byte_order=\"%sEndian\" "
      "header_type=\"UInt64\">\n<UnstructuredGrid>\n<Piece NumberOfPoints=\"%zu\" "
      "NumberOfCells=\"%zu\">\n<Cells>\n",
      *(const uint8_t *)&one ? "Little" : "Big", grid->nodes, grid->cells);
  Declare(file, "Int32", "connectivity", 1, grid->cells * grid->cell_nodes * sizeof(int32_t), &offset);
  Declare(file, "Int64", "offsets", 1, grid->cells * sizeof(int64_t), &offset);
  Declare(file, "UInt8", "types", 1, grid->cells, &offset);
  TgFilePrint(file, "</Cells>\n<Points>\n");
  Declare(file, "Float64", "Points", 3, 3 * bytes, &offset);
  TgFilePrint(file, "</Points>\n<PointData Scalars=\"%s\" Vectors=\"velocity\">\n", grid->first_shown);
  for (size_t i = 0; i < TgColumnCount(samples); i++)
    if (IsField(TgColumnName(samples, i)))
      Declare(file, "Float64", TgColumnName(samples, i), 1, bytes, &offset);
  Declare(file, "Float64", "velocity", 3, 3 * bytes, &offset);
  TgFilePrint(file, "</PointData>\n</Piece>\n</UnstructuredGrid>\n<AppendedData encoding=\"raw\">\n_");
}

static void WriteSize(TgFile *file, uint64_t size)
{
  TgFileWrite(file, &size, sizeof size);
}

static void WriteCells(TgFile *file, const TgVtuGrid *grid)
{
  const size_t bytes = grid->cells * grid->cell_nodes * sizeof(int32_t);
  WriteSize(file, bytes);
  TgFileWrite(file, grid->connectivity, bytes);
  WriteSize(file, grid->cells * sizeof(int64_t));
  for (size_t i = 1; i <= grid->cells; i++) WriteSize(file, i * grid->cell_nodes);
  WriteSize(file, grid->cells);
  for (size_t i = 0; i < grid->cells; i++) TgFileWrite(file, &grid->cell_type, 1);
}

typedef struct {
  TgFile *file;
  size_t nodes, first; /* of the grid; and of these samples */
  const TgResult *samples;
  off_t array; /* where the next one starts in the file */
  bool is_astray;
} Chunk;

/* Its part of the next array, with a column for each component. One that the samples lack is zero. */
static void WriteArray(Chunk *chunk, size_t components, const char *const *names)
{
  const size_t node = components * sizeof(double), done = sizeof(uint64_t) + chunk->first * node;
  chunk->is_astray |=
      fseeko(TgFileStream(chunk->file), chunk->array + (off_t)(chunk->first ? done : 0), SEEK_SET);
  if (!chunk->first) WriteSize(chunk->file, chunk->nodes * node);
  const double *columns[3] = {0};
  for (size_t k = 0; k < components; k++) columns[k] = TgNumbers(chunk->samples, names[k]);
  for (size_t i = 0; i < TgRowCount(chunk->samples); i++)
    for (size_t k = 0; k < components; k++)
      TgFileWrite(chunk->file, columns[k] ? &columns[k][i] : &(double){0}, sizeof(double));
  chunk->array += (off_t)(sizeof(uint64_t) + chunk->nodes * node);
}

static TgStatus WriteChunk(Chunk chunk)
{
  WriteArray(&chunk, 3, (const char *[]){"x", "y", "z"});
  for (size_t i = 0; i < TgColumnCount(chunk.samples); i++) {
    const char *const name = TgColumnName(chunk.samples, i);
    if (IsField(name)) WriteArray(&chunk, 1, &name);
  }
  WriteArray(&chunk, 3, (const char *[]){"u", "v", "w"});
  if (!chunk.is_astray || ferror(TgFileStream(chunk.file))) return TG_OK;
  return TgFail(TG_FAILED, "fields.vtu: cannot seek in the file");
}

TgStatus TgWriteVtu(const TgSolution *solution, const TgVtuGrid *grid, const char *folder)
{
  int rank = 0;
  if (solution->comm != MPI_COMM_NULL) MPI_Comm_rank(solution->comm, &rank);
  TgFile *file = NULL; /* on the first rank alone */
  TgStatus status = TgSolutionAgree(solution, rank ? TG_OK : TgFileCreate(folder, "fields.vtu", &file));
  off_t points = 0;
  for (size_t first = 0; first < grid->nodes && !status; first += CHUNK_NODES) {
    const size_t count = grid->nodes - first < CHUNK_NODES ? grid->nodes - first : CHUNK_NODES;
    TgResult *samples = TgResultCreate();
    status = TgResultFinish(&samples, grid->sample(solution, grid->context, first, count, samples));
    if (!status && file && !first) {
      WriteHeader(file, grid, samples);
      WriteCells(file, grid);
      points = ftello(TgFileStream(file));
    }
    if (!status && file) status = WriteChunk((Chunk){file, grid->nodes, first, samples, .array = points});
    status = TgSolutionAgree(solution, status);
    TgResultDestroy(samples);
  }
  /* The last chunk ended at the end of the last array. */
  if (file) TgFilePrint(file, "\n</AppendedData>\n</VTKFile>\n");
  return TgSolutionAgree(solution, TgFileFinish(file, status));
}

/* ---- Of a channel ---- */

static TgStatus SampleNodes(const TgSolution *solution, const void *context, size_t first, size_t count,
                            TgResult *samples)
{
  const TgMesh *const mesh = context;
  double *const x = calloc(2 * count, sizeof *x);
  TgStatus status = TgSolutionAgree(solution, x ? TG_OK : TgOutOfMemory());
  for (size_t i = 0; i < count && !status; i++)
    TgMeshNodePlace(mesh, (int32_t)(first + i), x + i, x + count + i);
  if (!status) status = TgSampleEverything(solution, count, x, x + count, samples);
  for (size_t i = 0; i < TgRowCount(samples) && !status; i++) {
    TgSelectRow(samples, i);
    TgPutNumber(samples, "x", mesh->nodes[first + i].x);
    TgPutNumber(samples, "y", mesh->nodes[first + i].y);
    if (isnan(TgCell(samples, "u", i) + TgCell(samples, "v", i)))
      status = TgFail(TG_FAILED, "fields.vtu: a field is not a number");
  }
  free(x);
  return status;
}

/* A flow that was found with no mesh gets one that only has to show it. Its nodes are in x and y, where any
 * moderate eps serves. Elements of a higher degree are shown on as many nodes. */
static TgStatus MakeDisplayMesh(const TgChannel *channel, const TgMesh *solved, TgMesh **display)
{
  const double *breaks = NULL;
  const int pieces = TgCurveSpans(channel->gap, &breaks);
  if (!solved)
    return TgMeshCreate(channel, 0.1,
                        (TgResolution){.across = 16,
                                       .along = pieces < 32     ? 512
                                                : pieces < 1024 ? 16 * pieces
                                                                : 16384},
                        display);
  const TgResolution its = solved->resolution;
  if (TgResolutionDegree(its) <= 4) return TG_OK;
  return TgMeshCreate(channel, solved->eps,
                      (TgResolution){(int)fmax(16, 2 * its.across), 2 * its.along, .stretch = its.stretch},
                      display);
}

TgStatus TgSolutionWriteVtu(const TgSolution *solution, const char *folder)
{
  if (TgCaseOfSurface(solution)) return TgWriteSurfaceVtu(solution, folder);
  TgMesh *display = NULL;
  TgStatus status =
      TgSolutionAgree(solution, MakeDisplayMesh(TgSeriesChannel(solution->series), solution->mesh, &display));
  const TgMesh *const mesh = display ? display : solution->mesh;
  if (!status)
    status = TgWriteVtu(solution,
                        &(TgVtuGrid){mesh->node_count, mesh->element_count, TG_ELEMENT_NODES,
                                     VTK_LAGRANGE_TRIANGLE, mesh->elements, "omega", SampleNodes, mesh},
                        folder);
  TgMeshDestroy(display);
  return status;
}
