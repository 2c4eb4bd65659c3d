/* Every option of the program, the library and Python. A row says who takes the option, how its text is read,
 * and which field of the problem it sets. */
#include <limits.h>

#include "study/problem.h"

#define FIELD(member) .field = offsetof(TgProblem, member)

enum {
  MANY = TG_FOR_SWEEP | TG_FOR_BATCH | TG_FOR_ENTRY,
  SOLVES = MANY | TG_FOR_SOLVE | TG_FOR_FLOW,
  CHANNELS = SOLVES | TG_FOR_BOUND | TG_FOR_SERIES | TG_FOR_MESH | TG_FOR_WALLS,
  STORES = TG_FOR_SWEEP | TG_FOR_BATCH | TG_FOR_REPRODUCE
};

/* What rivals compete for. */
enum { UPPER_WALL = 1, LOWER_WALL = 2, PRESSURE = 4, ROWS = 8, COLUMNS = 16, INERTIA = 32 };

/* A caller's samples of a wall count as a table for the options of the fit. */
#define TABLES "profile,bottom_profile"
#define FITS TABLES ",samples"
#define MAPS "surface,bottom_surface"
#define DATA TABLES "," MAPS

enum { MOST_INTERVALS = 100000000 };

const TgOption tg_options[] = {
    /* ---- The run ---- */
    {"out", "DIR", TG_FOR_COMMANDS & ~TG_FOR_REPRODUCE, TG_OF_RUN, TG_FORM_TEXT, "the folder for the results",
     .fallback = "thingap-out"},
    {"out", "DIR", TG_FOR_REPRODUCE, TG_OF_RUN, TG_FORM_TEXT, "the folder for the results",
     .fallback = "results"},
    {"options_file", "FILE", TG_FOR_COMMANDS, TG_OF_RUN, TG_FORM_FILE,
     .help = "read options from a file, written as on the command line"},
    {"options_file_yaml", "FILE", TG_FOR_COMMANDS, TG_OF_RUN, TG_FORM_FILE,
     .help = "read options from a YAML file"},
    {"verbose", "", TG_FOR_SOLVE | TG_FOR_BOUND | STORES, TG_OF_RUN, TG_FORM_FLAG,
     .help = "show each step or case, and a full summary, with norms, unknowns, eddies and all notes"},
    {"name", "NAME", TG_FOR_ENTRY, TG_OF_RUN, TG_FORM_TEXT, .help = "the case's name"},

    /* ---- The walls ---- */
    {"a", "A", CHANNELS, TG_OF_WALLS, TG_FORM_NUMBER, "the paper's sine gap, with minimum A and maximum 1",
     .fallback = "0.2", FIELD(walls.a), .rivals = UPPER_WALL, .varies = true},
    {"gap", "FORMULA", CHANNELS, TG_OF_WALLS, TG_FORM_FORMULA,
     "the thickness h(x) > 0, of period 1, from numbers, x pi + - * / ^ ( ), sin cos tan exp log sqrt sinh "
     "cosh tanh atan and, for corners, abs min max step mod. With z in it, it is a surface",
     .rivals = UPPER_WALL},
    {"top", "FORMULA", CHANNELS, TG_OF_WALLS, TG_FORM_FORMULA, "the upper wall, in place of the thickness",
     .rivals = UPPER_WALL},
    {"bottom", "FORMULA", CHANNELS, TG_OF_WALLS, TG_FORM_FORMULA, "the lower wall; y = 0 by default",
     .rivals = LOWER_WALL},
    {"polygon", "\"X,Y X,Y ...\"", CHANNELS, TG_OF_WALLS, TG_FORM_VERTICES,
     "the upper wall by its vertices, from x = 0 to 1, or with units. They may hold parameters, as in "
     "5um+depth. A repeated x is a step, and so are unequal ends",
     .rivals = UPPER_WALL},
    {"bottom_polygon", "\"X,Y ...\"", CHANNELS, TG_OF_WALLS, TG_FORM_VERTICES,
     "the lower wall in the same way", .rivals = LOWER_WALL},
    {"set", "NAME=VALUE", CHANNELS, TG_OF_WALLS, TG_FORM_ASSIGNMENTS,
     "values of the walls' named parameters, with commas between; several -set add up",
     .needs = "gap,top,bottom,polygon,bottom_polygon"},
    {"vary", "NAME=LO:HI:N", TG_FOR_SWEEP, TG_OF_RUN, TG_FORM_ASSIGNMENTS,
     .help = "repeat for N evenly spaced values, or a list, of a formula's parameter or of a number such as "
             "a, v0, dp or period. A second -vary makes a grid"},
    {"period", "W", CHANNELS, TG_OF_WALLS, TG_FORM_LENGTH,
     "the length that x = 1 stands for, such as 200um. A profile's is found from the data by default, and a "
     "bare number is in the unit of its x",
     FIELD(walls.tables.settings.period), .si = "m", .varies = true},
    {"height", "H", CHANNELS, TG_OF_WALLS, TG_FORM_LENGTH,
     "the length that y = 1 stands for, such as 10um; eps is H/W", FIELD(walls.tables.height), .si = "m",
     .varies = true},

    /* ---- Measured walls ---- */
    {"profile", "FILE", CHANNELS, TG_OF_WALLS, TG_FORM_FILE,
     "h from a table of x and gap, scaled so that the period and the largest gap are 1; eps then comes from "
     "the data",
     .rivals = UPPER_WALL},
    {"bottom_profile", "FILE", CHANNELS, TG_OF_WALLS, TG_FORM_FILE, "the lower wall from a table of x and y",
     .rivals = LOWER_WALL},
    {"clearance", "C", CHANNELS, TG_OF_WALLS, TG_FORM_LENGTH,
     "each profile or map holds its wall's heights, with the peaks toward the fluid, and this is the "
     "smallest gap. "
     "A bare number is in their unit",
     FIELD(walls.tables.settings.clearance), .si = "m", .needs = DATA, .varies = true},
    {"frame", "own|shared", CHANNELS, TG_OF_WALLS, TG_FORM_CHOICE,
     "whether two profiles or maps with -clearance each count toward the fluid, or both upward; own by "
     "default, unless they look otherwise",
     FIELD(walls.tables.frame), .choices = ",own,shared", .needs = "bottom_profile,bottom_surface"},
    {"fit", "auto|fourier|lines", CHANNELS, TG_OF_WALLS, TG_FORM_CHOICE,
     "auto takes a Fourier series if one follows a profile's rows, and otherwise a polygon; lines joins the "
     "rows as they are; fourier filters them if need be",
     .fallback = "auto", FIELD(walls.tables.settings.fit), .choices = "auto,fourier,lines", .needs = FITS},
    {"fit_tolerance", "L|P%", CHANNELS, TG_OF_WALLS, TG_FORM_LENGTH,
     "how far the wall may miss a row; by default 0.2% of the local gap or of the wall's range, whichever is "
     "less, or else the rows' rounding",
     .si = "%", .needs = FITS},
    {"level", "on|off", CHANNELS, TG_OF_WALLS, TG_FORM_TEXT,
     "whether the tilt that keeps a profile's ends apart is removed; off by default, but heights whose ends "
     "do not meet need one of the two",
     .needs = FITS "," MAPS},
    {"cutoff", "L", CHANNELS, TG_OF_WALLS, TG_FORM_LENGTH,
     "filter out waves shorter than this, in the unit of x; no filter by default",
     FIELD(walls.tables.settings.cutoff), .si = "m", .needs = FITS, .varies = true},
    {"columns", "X,H", CHANNELS, TG_OF_WALLS, TG_FORM_TEXT,
     "the profile's columns, by name or by number from 1; found by default", .needs = TABLES},
    {"units", "X,H", CHANNELS, TG_OF_WALLS, TG_FORM_TEXT,
     "their units, such as mm,um; read from the file by default", .needs = DATA},
    {"data_lines", "FIRST[:LAST]", CHANNELS, TG_OF_WALLS, TG_FORM_TEXT,
     "the lines of the profile's file that hold its rows; found by default", .needs = "profile"},
    {"bottom_columns", "X,Y", CHANNELS, TG_OF_WALLS, TG_FORM_TEXT,
     "the lower profile's columns, if they are not those of -columns", .needs = "bottom_profile"},
    {"bottom_units", "X,Y", CHANNELS, TG_OF_WALLS, TG_FORM_TEXT,
     "their units, if they are not those of -units", .needs = "bottom_profile,bottom_surface"},
    {"bottom_data_lines", "FIRST[:LAST]", CHANNELS, TG_OF_WALLS, TG_FORM_TEXT, "the lines that hold its rows",
     .needs = "bottom_profile"},
    {"dropout", "LIST", CHANNELS, TG_OF_WALLS, TG_FORM_LIST,
     "numbers that mark a profile's rows as having no height, or none", .needs = DATA},
    {"encoding", "NAME", TG_FOR_ANY, TG_OF_WALLS, TG_FORM_TEXT,
     .help = "converts the files that are read from this encoding, such as UTF-16 or SHIFT_JIS"},

    /* ---- Surfaces ---- */
    {"surface", "FILE", CHANNELS, TG_OF_WALLS, TG_FORM_FILE,
     "a map of the gap over a flat wall, with x along each row: a text matrix, a list of x, y, z, .npy or "
     "X3P",
     .rivals = UPPER_WALL},
    {"bottom_surface", "FILE", CHANNELS, TG_OF_WALLS, TG_FORM_FILE,
     "a map of the lower wall; both maps are then y, in one frame", .rivals = LOWER_WALL},
    {"pixel", "DX[,DZ]", CHANNELS, TG_OF_WALLS, TG_FORM_LIST,
     "the step of a map that does not state it: with a unit, or in that of its heights. With -eps in its "
     "place, the heights are taken as they are",
     .si = "m", .needs = MAPS},
    {"edges", "mirror|periodic", CHANNELS, TG_OF_WALLS, TG_FORM_CHOICE,
     "mirror reflects a map in its edges, as in a sample with sealed sides; periodic repeats it",
     .fallback = "mirror", FIELD(walls.edges), .choices = "mirror,periodic", .needs = MAPS},
    {"period_z", "L", CHANNELS, TG_OF_WALLS, TG_FORM_LENGTH,
     "what z = 1 stands for: a length, or a bare multiple of the period in x; 1 by default, or a map's own",
     FIELD(walls.period_z), .si = "m", .varies = true},
    {"angle", "DEG", CHANNELS, TG_OF_DRIVE, TG_FORM_NUMBER,
     "turns the sliding and the pressure drop from x toward z; smooth walls without z are then a surface too",
     FIELD(angle), .varies = true},

    /* ---- The drive ---- */
    {"v0", "V", CHANNELS, TG_OF_DRIVE, TG_FORM_NUMBER,
     "the speed of the lower wall; 0 by default. The paper's -0.5 is the default for -a, and for a smooth "
     "wall over a flat one that is given no speed, drive or length",
     FIELD(channel.drive.speeds.bottom), .si = "m/s", .is_keyed = true, .varies = true},
    {"v1", "V", CHANNELS, TG_OF_DRIVE, TG_FORM_NUMBER,
     "the speed of the upper wall; 0 by default, or the paper's 1 in the same cases",
     FIELD(channel.drive.speeds.top), .si = "m/s", .is_keyed = true, .varies = true},
    {"motion", "rigid|belt", CHANNELS, TG_OF_DRIVE, TG_FORM_CHOICE,
     "a rigid wall slides along x, and the flow is given in the frame of the shaped wall; a belt runs along "
     "its own shape, as in the paper. Walls are rigid by default with -viscosity or a corner",
     FIELD(motion), .choices = ",rigid,belt"},
    {"dp", "D", CHANNELS, TG_OF_DRIVE, TG_FORM_NUMBER,
     "the fall of pressure over one period, which drives flow toward +x; 1 for a surface with no other drive",
     FIELD(channel.drive.value), .si = "Pa", .rivals = PRESSURE, .varies = true},
    {"flux", "Q", CHANNELS, TG_OF_DRIVE, TG_FORM_NUMBER,
     "the flux per unit width, in place of -dp, which is then a result; with -width, also a volume per time "
     "such as 10uL/min",
     FIELD(channel.drive.value), .si = "m2/s", .si_too = "m3/s", .rivals = PRESSURE, .varies = true},
    {"ambient_at", "X", CHANNELS, TG_OF_DRIVE, TG_FORM_NUMBER,
     "the x, from 0 to 1 or as a length, at which the film is at ambient pressure. The load is then that of "
     "p - p(X), and counts in the verdict; and a film that cavitates is solved for",
     FIELD(channel.stated.ambient_at), .si = "m", .is_keyed = true},
    {"viscosity", "MU", CHANNELS, TG_OF_DRIVE, TG_FORM_POSITIVE,
     "in Pa s, or with a unit: for walls with lengths, gives results in SI too. Bare speeds are then in m/s, "
     "-dp in Pa and -flux in m2/s",
     FIELD(scales.viscosity), .si = "Pa.s", .varies = true},
    {"re", "R", SOLVES | TG_FOR_BOUND | TG_FOR_WALLS, TG_OF_DRIVE, TG_FORM_NUMBER,
     "the Reynolds number: density times the unit of speed times the height, over viscosity. The flow is "
     "then "
     "the steady one of Navier-Stokes",
     FIELD(channel.drive.re), .low = 0, .high = 1e9, .rivals = INERTIA, .is_keyed = true, .varies = true},
    {"density", "RHO", SOLVES | TG_FOR_BOUND | TG_FOR_WALLS, TG_OF_DRIVE, TG_FORM_NUMBER,
     "in kg/m3: the same from SI", FIELD(density), .low = 0, .high = 1e9, .si = "kg/m3", .needs = "viscosity",
     .rivals = INERTIA, .varies = true},
    {"ambient", "P", CHANNELS, TG_OF_DRIVE, TG_FORM_NUMBER,
     "the absolute ambient pressure, in Pa or with a unit", .fallback = "101325", FIELD(scales.ambient),
     .low = 0, .high = 1e15, .si = "Pa", .needs = "viscosity", .varies = true},
    {"cavitation", "P", CHANNELS, TG_OF_DRIVE, TG_FORM_NUMBER,
     "the absolute pressure at which the film cavitates", .fallback = "0", FIELD(scales.cavitation),
     .si = "Pa", .needs = "viscosity", .varies = true},
    {"width", "W", CHANNELS, TG_OF_DRIVE, TG_FORM_POSITIVE,
     "of the film, across the flow: adds the total forces and the flow rate to si.csv", FIELD(scales.width),
     .si = "m", .needs = "viscosity", .varies = true},

    /* ---- What to compute, and how well ---- */
    {"eps", "LIST", MANY | TG_FOR_BOUND | TG_FOR_REPRODUCE | TG_FOR_WALLS, TG_OF_SOLVE, TG_FORM_LIST,
     "aspect ratios: 0.05,0.1, or LO:HI:N for N spaced geometrically", .fallback = "0.04:0.3:21"},
    {"eps", "EPS", TG_FOR_SOLVE | TG_FOR_FLOW | TG_FOR_MESH, TG_OF_SOLVE, TG_FORM_POSITIVE,
     "the aspect ratio", .fallback = "0.099"},
    {"eps", "LIST", TG_FOR_SERIES, TG_OF_SOLVE, TG_FORM_LIST,
     .help = "aspect ratios at which to name the best order"},
    {"orders", "LIST", MANY | TG_FOR_SOLVE | TG_FOR_BOUND, TG_OF_SOLVE, TG_FORM_LIST,
     "the even orders after which the series is cut off", .fallback = "0,2,4,10,20"},
    {"orders", "LIST", TG_FOR_FLOW, TG_OF_SOLVE, TG_FORM_LIST, "the same", .fallback = "0"},
    {"max_order", "N", TG_FOR_SERIES | TG_FOR_WALLS, TG_OF_SOLVE, TG_FORM_ORDER, "the last term, at most 50",
     .fallback = "20", FIELD(asked.max_order)},
    {"tolerance", "T%", SOLVES, TG_OF_SOLVE, TG_FORM_SHARE,
     "the relative error that is good enough, in flux or pressure drop, pressure, a sliding flat wall's drag "
     "and, with -ambient_at, load",
     .fallback = "2%", FIELD(asked.tolerance), .si = "%"},
    {"tolerance", "T", TG_FOR_BOUND, TG_OF_SOLVE, TG_FORM_SHARE,
     "a percentage asks for the verdict on Reynolds. A bare number is an absolute error of velocity, "
     "vorticity and flux, and asks for the orders that keep within it",
     FIELD(asked.tolerance)},
    {"method", "auto|elements|direct|defect|ritz", SOLVES | TG_FOR_REPRODUCE, TG_OF_SOLVE, TG_FORM_CHOICE,
     "finite elements for the flow (direct), for flow minus series (defect), or the better of those "
     "(elements); or ritz, with no mesh, for smooth walls. auto is ritz where solve can take it, and "
     "otherwise elements",
     .fallback = "auto", FIELD(asked.settings.method), .choices = "auto,direct,defect,,ritz,elements",
     .is_keyed = true},
    {"digits", "D", SOLVES | TG_FOR_REPRODUCE, TG_OF_SOLVE, TG_FORM_INTEGER,
     "refine until the relative error is below 10^-D; with corners 4, or 5 with inertia, and for a surface "
     "2, unless given",
     .fallback = "6", FIELD(asked.settings.digits), .low = 1, .high = TG_MOST_DIGITS,
     .rivals = ROWS | COLUMNS},
    {"digits", "D", TG_FOR_BOUND, TG_OF_SOLVE, TG_FORM_INTEGER,
     "narrow the intervals to a relative width of 10^-D, or exit 1; 2 by default, with a warning where that "
     "is missed",
     FIELD(asked.settings.digits), .low = 1, .high = TG_MOST_INTERVAL_DIGITS},
    {"across", "N", SOLVES | TG_FOR_REPRODUCE, TG_OF_SOLVE, TG_FORM_INTEGER,
     "node intervals across the gap, a multiple of 4; turns refinement off", FIELD(asked.settings.across),
     .low = 4, .high = MOST_INTERVALS, .rivals = ROWS, .is_keyed = true},
    {"across", "N", TG_FOR_MESH, TG_OF_SOLVE, TG_FORM_INTEGER,
     "node intervals across the gap, a multiple of 4", .fallback = "16", FIELD(asked.settings.across),
     .low = 4, .high = MOST_INTERVALS},
    {"along", "M", SOLVES | TG_FOR_MESH, TG_OF_SOLVE, TG_FORM_INTEGER,
     "node intervals along the gap, a multiple of 4; turns refinement off too", FIELD(asked.settings.along),
     .low = 4, .high = MOST_INTERVALS, .rivals = COLUMNS, .is_keyed = true},
    {"mesh", "FILE", SOLVES, TG_OF_SOLVE, TG_FORM_FILE,
     "solve on this periodic Gmsh mesh of the same walls and eps, in triangles of any order",
     FIELD(asked.settings.mesh_file), .rivals = ROWS | COLUMNS, .is_keyed = true},
    {"probes", "FILE", TG_FOR_SOLVE | TG_FOR_SERIES, TG_OF_RUN, TG_FORM_FILE,
     .help = "a table of points with the columns x and s, where s = 0 is the lower wall and 1 the upper"},
    {"no_fields", "", TG_FOR_SOLVE, TG_OF_RUN, TG_FORM_FLAG,
     .help = "skip fields.vtu and the pictures, and the series' errors unless -orders is given"},

    /* ---- Many cases ---- */
    {"ranks_per_solve", "K", STORES, TG_OF_RUN, TG_FORM_INTEGER,
     "ranks that share one solve; by default 1, or more if cases are few or large", .low = 1, .high = 1e7},
    {"shard", "I/N", STORES, TG_OF_RUN, TG_FORM_TEXT,
     .help = "solve only the I-th of N shares, from 0; a last run without it writes the tables"},
    {"dry_run", "", STORES, TG_OF_RUN, TG_FORM_FLAG,
     .help = "list the cases with their estimated unknowns and memory, and write nothing"},
    {"fresh", "", STORES, TG_OF_RUN, TG_FORM_FLAG, .help = "solve again the cases that are already stored"},
    {"resolution", "paper", TG_FOR_REPRODUCE, TG_OF_RUN, TG_FORM_CHOICE,
     "the direct method on the paper's own meshes, of up to 4 million unknowns", .choices = ",paper",
     .rivals = ROWS | COLUMNS},

    /* ---- constants ---- */
    {"max_order", "N", TG_FOR_CONSTANTS, TG_OF_SOLVE, TG_FORM_ORDER,
     "the last order: 50 by default and at most; with -exact, 30 by default and 40 at most",
     FIELD(asked.max_order)},
    {"exact", "", TG_FOR_CONSTANTS, TG_OF_RUN, TG_FORM_FLAG,
     .help = "work in rationals, and write the matrices and the flux formulas into exact/"},
    {"cas", "sympy|maxima", TG_FOR_CONSTANTS, TG_OF_RUN, TG_FORM_TEXT,
     "the computer algebra system whose syntax -exact writes", .fallback = "sympy", .needs = "exact"},

    /* ---- tighten ---- */
    {"orders", "LIST", TG_FOR_TIGHTEN, TG_OF_SOLVE, TG_FORM_LIST, "even truncation orders, up to 20",
     .fallback = "0,2,4,10"},
    {"seed", "N", TG_FOR_TIGHTEN, TG_OF_SOLVE, TG_FORM_INTEGER, "of the random starting shapes",
     .fallback = "1", FIELD(asked.effort.seed), .low = 0, .high = INT_MAX},
    {"modes", "N", TG_FOR_TIGHTEN, TG_OF_SOLVE, TG_FORM_INTEGER, "Fourier modes of a gap, 1 to 16",
     .fallback = "5", FIELD(asked.effort.modes), .low = 1, .high = TG_MAX_SHAPE_MODES},
    {"starts", "N", TG_FOR_TIGHTEN, TG_OF_SOLVE, TG_FORM_INTEGER, "local searches for each order",
     .fallback = "16", FIELD(asked.effort.starts), .low = 1, .high = 60000},
    {"steps", "N", TG_FOR_TIGHTEN, TG_OF_SOLVE, TG_FORM_INTEGER, "the most steps of a local search",
     .fallback = "50", FIELD(asked.effort.steps), .low = 1, .high = 10000},
    {"max_eps", "EPS", TG_FOR_TIGHTEN, TG_OF_SOLVE, TG_FORM_NUMBER,
     "the largest eps to try, 0.01 to 10; the theorem's limit holds too", .fallback = "4",
     FIELD(asked.max_eps), .low = 0.01, .high = 10},

    /* ---- plot ---- */
    {"size", "WxH", TG_FOR_PLOT, TG_OF_RUN, TG_FORM_TEXT,
     .help = "of each picture, in pixels or in mm, cm, in or pt, such as 800x600 or 8.6cm; the height may be "
             "left out"},
    {"title", "TEXT", TG_FOR_PLOT, TG_OF_RUN, TG_FORM_TEXT,
     .help = "in place of each picture's own; none for no title"},
    {"panels", "LIST", TG_FOR_PLOT, TG_OF_RUN, TG_FORM_LIST,
     .help = "keep only the panels of these names, such as p or omega, and those of stokes, order0, order2, "
             "...; no_direct drops the crosses of the direct solve"},
    {"pdf", "", TG_FOR_PLOT, TG_OF_RUN, TG_FORM_FLAG, .help = "also write each picture as a PDF"},
    {0}};
