using System.Diagnostics.CodeAnalysis;
using System.Security.Cryptography;
using System.Text;

namespace Logherd.Features.Treeherder;

/// <summary>
/// Treeherder keeps tables of platforms, job types and the like. Here each is the distinct values of some columns of
/// <c>jobs</c>, and a row's id is a hash of its values.
/// </summary>
internal sealed class ReferenceTable(params (string Name, string Column)[] columns)
{
    /// <summary>ASCII's unit separator.</summary>
    public const char Separator = '\u001F';

    public const string OptionsSql = "COALESCE(jobs.options, '')";

    public static readonly ReferenceTable Products = new(("name", "product"));
    public static readonly ReferenceTable Machines = new(("name", "machine"));
    public static readonly ReferenceTable JobTypes = new(("symbol", "symbol"), ("name", "name"));
    public static readonly ReferenceTable JobGroups = new(("symbol", "group_symbol"), ("name", "group_name"));

    public static readonly ReferenceTable MachinePlatforms =
        new(("os_name", "os"), ("platform", "platform"), ("architecture", "architecture"));

    public static readonly ReferenceTable BuildPlatforms =
        new(("os_name", "build_os"), ("platform", "build_platform"), ("architecture", "build_architecture"));

    /// <summary>One text for all of a row's values.</summary>
    public string KeySql { get; } = Concatenate(
        [.. columns.Select(column => TreeherderField.OrUnknown($"jobs.{column.Column}"))]);

    public static string Concatenate(params string[] expressions) => string.Join($" || '{Separator}' || ", expressions);

    [SuppressMessage("Security", "CA5350", Justification = "These hashes are names, and clients know them by SHA-1.")]
    public static string Sha1(string text) => Convert.ToHexStringLower(SHA1.HashData(Encoding.UTF8.GetBytes(text)));

    public static string OptionHash(string options) => Sha1(options.Replace(" ", "", StringComparison.Ordinal));

    public TreeherderField IdField(string name) => new(name, KeySql) { Derive = key => IdOf(key) };

    public Dictionary<string, object> ToRow(string key)
    {
        var row = new Dictionary<string, object> { ["id"] = IdOf(key) };
        foreach (var (column, value) in columns.Zip(key.Split(Separator, columns.Length)))
        {
            row[column.Name] = value;
        }

        row["description"] = "";
        row["active_status"] = "active";
        return row;
    }

    /// <summary>48 bits, which JavaScript can hold.</summary>
    private static long IdOf(string key) => Convert.ToInt64(StoredText.Identity(key)[..12], 16);
}
