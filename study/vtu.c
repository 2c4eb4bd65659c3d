/* fields.vtu, in VTK's XML format with raw appended data: each array is its size in bytes, then its values.
 * The flow is sampled a chunk at a time, so that no rank ever holds all of it. The point arrays come last,
 * and each chunk is written into its place in each of them. */
#include <math.h>
#include <stdlib.h>

#include "expansion/series.h"
#include "meshes/columns/columns.h"
#include "study/surfaces.h"
#include "text/file.h"

enum {
  CHUNK_POINTS = 16384,
  PLACE_COLUMNS = 3 /* x, s and y, which make no arrays */,
  VTK_LAGRANGE_TRIANGLE = 69
};

typedef struct {
  TgFile *file; /* NULL on the other ranks */
  const TgMesh *mesh;
  off_t point_data; /* where the first point array starts in the file */
} Vtu;

void TgVtuDeclare(TgFile *file, const char *type, const char *name, int components, size_t bytes,
                  size_t *offset)
{
  TgFilePrint(
      file,
      "<DataArray type=\"%s\" Name=\"%s\" NumberOfComponents=\"%d\" format=\"appended\" offset=\"%zu\"/>\n",
      type, name, components, *offset);
  *offset += sizeof(uint64_t) + bytes;
}

size_t TgVtuStartHeader(TgFile *file, size_t nodes, size_t cells, int cell_nodes, const char *scalars)
{
  const uint16_t one = 1;
  size_t offset = 0;
  TgFilePrint(
      file,
      "<?xml version=\"1.0\"?>\n<VTKFile type=\"UnstructuredGrid\" version=\"1.0\" byte_order=\"%sEndian\" "
      "header_type=\"UInt64\">\n<UnstructuredGrid>\n<Piece NumberOfPoints=\"%zu\" "
      "NumberOfCells=\"%zu\">\n<Points>\n",
      *(const uint8_t *)&one ? "Little" : "Big", nodes, cells);
  TgVtuDeclare(file, "Float64", "Points", 3, 3 * nodes * sizeof(double), &offset);
  TgFilePrint(file, "</Points>\n<Cells>\n");
  TgVtuDeclare(file, "Int32", "connectivity", 1, cells * cell_nodes * sizeof(int32_t), &offset);
  TgVtuDeclare(file, "Int64", "offsets", 1, cells * sizeof(int64_t), &offset);
  TgVtuDeclare(file, "UInt8", "types", 1, cells, &offset);
  TgFilePrint(file, "</Cells>\n<PointData Scalars=\"%s\" Vectors=\"velocity\">\n", scalars);
  return offset;
}

void TgVtuFinishHeader(TgFile *file, size_t nodes, size_t offset)
{
  TgVtuDeclare(file, "Float64", "velocity", 3, 3 * nodes * sizeof(double), &offset);
  TgFilePrint(file, "</PointData>\n</Piece>\n</UnstructuredGrid>\n<AppendedData encoding=\"raw\">\n_");
}

void TgVtuStartArray(TgFile *file, uint64_t bytes)
{
  TgFileWrite(file, &bytes, sizeof bytes);
}

void TgVtuFinishCells(TgFile *file, size_t cells, int cell_nodes, uint8_t type)
{
  TgVtuStartArray(file, cells * sizeof(int64_t));
  for (size_t i = 1; i <= cells; i++) TgFileWrite(file, &(int64_t){(int64_t)i * cell_nodes}, sizeof(int64_t));
  TgVtuStartArray(file, cells);
  for (size_t i = 0; i < cells; i++) TgFileWrite(file, &type, 1);
}

static void WriteHeader(const Vtu *vtu, const TgResult *samples)
{
  const size_t nodes = vtu->mesh->node_count;
  size_t offset = TgVtuStartHeader(vtu->file, nodes, vtu->mesh->element_count, TG_ELEMENT_NODES, "omega");
  for (size_t i = PLACE_COLUMNS; i < TgColumnCount(samples); i++)
    TgVtuDeclare(vtu->file, "Float64", TgColumnName(samples, i), 1, nodes * sizeof(double), &offset);
  TgVtuFinishHeader(vtu->file, nodes, offset);
}

static void WriteMesh(TgFile *file, const TgMesh *mesh)
{
  const size_t nodes = mesh->node_count, cells = mesh->element_count;
  TgVtuStartArray(file, 3 * nodes * sizeof(double));
  for (size_t i = 0; i < nodes; i++)
    TgFileWrite(file, (double[]){mesh->nodes[i].x, mesh->nodes[i].y, 0}, 3 * sizeof(double));
  TgVtuStartArray(file, cells * sizeof(TgElement));
  TgFileWrite(file, mesh->elements, cells * sizeof(TgElement));
  TgVtuFinishCells(file, cells, TG_ELEMENT_NODES, VTK_LAGRANGE_TRIANGLE);
}

/* Goes to the place of the point `first` in an array. Those before it have one component. */
static bool Seek(const Vtu *vtu, size_t array, size_t components, size_t first)
{
  const size_t bytes = vtu->mesh->node_count * sizeof(double), start = array * (sizeof(uint64_t) + bytes);
  const size_t done = first ? sizeof(uint64_t) + components * first * sizeof(double) : 0;
  const bool has_moved = !fseeko(TgFileStream(vtu->file), vtu->point_data + (off_t)(start + done), SEEK_SET);
  if (!done) TgVtuStartArray(vtu->file, components * bytes);
  return has_moved || ferror(TgFileStream(vtu->file));
}

static TgStatus WriteChunk(Vtu *vtu, const TgResult *samples, size_t first)
{
  const size_t count = TgRowCount(samples), arrays = TgColumnCount(samples) - PLACE_COLUMNS;
  if (first == 0) {
    WriteHeader(vtu, samples);
    WriteMesh(vtu->file, vtu->mesh);
    vtu->point_data = ftello(TgFileStream(vtu->file));
  }
  bool is_in_place = true;
  for (size_t array = 0; array < arrays; array++) {
    is_in_place &= Seek(vtu, array, 1, first);
    TgFileWrite(vtu->file, TgNumbers(samples, TgColumnName(samples, PLACE_COLUMNS + array)),
                count * sizeof(double));
  }
  is_in_place &= Seek(vtu, arrays, 3, first);
  const double *const u = TgNumbers(samples, "u"), *const v = TgNumbers(samples, "v");
  for (size_t i = 0; i < count; i++) {
    if (isnan(u[i] + v[i])) return TgFail(TG_FAILED, "fields.vtu: a field is not a number");
    TgFileWrite(vtu->file, (double[]){u[i], v[i], 0}, 3 * sizeof(double));
  }
  return is_in_place ? TG_OK : TgFail(TG_FAILED, "fields.vtu: cannot seek in the file");
}

static TgStatus WriteChunks(const TgSolution *solution, Vtu *vtu)
{
  const size_t nodes = vtu->mesh->node_count;
  double(*const places)[CHUNK_POINTS] = malloc(2 * sizeof *places);
  TgStatus status = TgSolutionAgree(solution, places ? TG_OK : TgOutOfMemory());
  for (size_t first = 0; first < nodes && !status; first += CHUNK_POINTS) {
    const size_t count = nodes - first < CHUNK_POINTS ? nodes - first : CHUNK_POINTS;
    for (size_t i = 0; i < count; i++)
      TgMeshNodePlace(vtu->mesh, (int32_t)(first + i), &places[0][i], &places[1][i]);
    TgResult *samples = TgResultCreate();
    status = TgResultFinish(
        &samples, TgSampleFlow(solution, TG_WITH_PSI | TG_WITH_ERRORS, count, places[0], places[1], samples));
    if (!status && vtu->file) status = WriteChunk(vtu, samples, first);
    status = TgSolutionAgree(solution, status);
    TgResultDestroy(samples);
  }
  free(places);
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
  int rank = 0;
  if (solution->comm != MPI_COMM_NULL) MPI_Comm_rank(solution->comm, &rank);
  TgMesh *display = NULL;
  TgStatus status = MakeDisplayMesh(TgSeriesChannel(solution->series), solution->mesh, &display);
  Vtu vtu = {.mesh = display ? display : solution->mesh};
  if (!status && rank == 0) status = TgFileCreate(folder, "fields.vtu", &vtu.file);
  status = TgSolutionAgree(solution, status);
  if (!status) status = WriteChunks(solution, &vtu);
  /* The last chunk ended at the end of the last array. */
  if (vtu.file) TgFilePrint(vtu.file, "\n</AppendedData>\n</VTKFile>\n");
  TgMeshDestroy(display);
  return TgSolutionAgree(solution, TgFileFinish(vtu.file, status));
}
