namespace Logherd.Formats.Bench;

/// <summary>
/// A row of the table: parsing some files, against a baseline on the same files. Each subclass is run.
/// </summary>
internal abstract class Row
{
    private Samples? _samples;

    public static IReadOnlyList<Row> All { get; } =
    [
        .. typeof(Row).Assembly.GetTypes()
            .Where(type => type.IsSubclassOf(typeof(Row)) && !type.IsAbstract)
            .Select(type => (Row)Activator.CreateInstance(type)!)
            .OrderBy(row => row.Name, StringComparer.Ordinal),
    ];

    /// <summary>The word that selects this row on the command line.</summary>
    public abstract string Name { get; }

    public abstract string Work { get; }

    public abstract string Baseline { get; }

    /// <summary>The least that the work's rate should be, as a multiple of the baseline's; 0 for no target.</summary>
    public abstract double Target { get; }

    public Samples Samples => _samples ??= Load();

    /// <summary>One pass over all samples. It returns a count, so that the work cannot be optimised away.</summary>
    public virtual long RunWork() => Samples.Files.Sum(file => Parse(file).Results.Count + 1L);

    /// <summary>One pass of the baseline over all samples.</summary>
    public abstract long RunBaseline();

    /// <summary>The seconds for one pass of a baseline that keeps its own time, in another process.</summary>
    public virtual double? TimeBaselineElsewhere() => null;

    /// <summary>One file, <paramref name="times"/> as large as at 1; null to stay out of the scaling table.</summary>
    public virtual byte[]? Grow(int times) => null;

    public static ParsedLog Parse(byte[] file) => LogParser.Parse(new MemoryStream(file), new ParseOptions());

    protected abstract Samples Load();
}
