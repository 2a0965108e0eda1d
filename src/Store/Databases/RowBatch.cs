namespace Logherd.Store.Databases;

/// <summary>Rows to insert, held by column.</summary>
internal abstract class RowBatch(string table, int count)
{
    public string Table => table;

    public int Count => count;

    /// <summary>Each column's name, and an array of nullable long, double, bool, string or bytes.</summary>
    public List<(string Name, Array Values)> Columns { get; } = [];

    public string ColumnNames => string.Join(", ", Columns.Select(column => column.Name));

    public static RowBatch<T> Of<T>(string table, IReadOnlyCollection<T> rows) => new(table, rows);

    /// <summary>An ON CONFLICT clause that overwrites every column of the batch but those named.</summary>
    public string OverwriteOn(string key, params string[] keptColumns)
    {
        var assignments = Columns
            .Where(column => !keptColumns.Contains(column.Name))
            .Select(column => $"{column.Name} = excluded.{column.Name}");
        return $"ON CONFLICT ({key}) DO UPDATE SET {string.Join(", ", assignments)}";
    }
}

internal sealed class RowBatch<T>(string table, IReadOnlyCollection<T> rows) : RowBatch(table, rows.Count)
{
    public RowBatch<T> Integer(string name, Func<T, long?> value) => Add(name, value);

    public RowBatch<T> Real(string name, Func<T, double?> value) => Add(name, value);

    public RowBatch<T> Boolean(string name, Func<T, bool?> value) => Add(name, value);

    public RowBatch<T> Text(string name, Func<T, string?> value) => Add(name, row => StoredText.Clean(value(row)));

    public RowBatch<T> Bytes(string name, Func<T, byte[]?> value) => Add(name, value);

    private RowBatch<T> Add<TValue>(string name, Func<T, TValue> value)
    {
        Columns.Add((name, rows.Select(value).ToArray()));
        return this;
    }
}
