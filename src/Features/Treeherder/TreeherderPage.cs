using System.Globalization;

namespace Logherd.Features.Treeherder;

/// <summary>Which rows a request asks for.</summary>
internal sealed record TreeherderPage(long Count, long Offset)
{
    /// <summary>
    /// Clients ask for pages of this size until one is short, so a lower cap would lose rows unnoticed.
    /// </summary>
    public const int MaxCount = 2000;

    public static readonly TreeherderPage Everything = new(long.MaxValue, 0);

    public static TreeherderPage Read(IQueryCollection query, string countName = "count", long defaultCount = 10) =>
        new(Math.Min(ReadNumber(query, countName) ?? defaultCount, MaxCount), ReadNumber(query, "offset") ?? 0);

    private static long? ReadNumber(IQueryCollection query, string name)
    {
        if (query.Text(name) is not { } text)
        {
            return null;
        }

        return long.TryParse(text, NumberStyles.None, CultureInfo.InvariantCulture, out var number)
            ? number
            : throw new InvalidFieldException(name, "must be a whole number from 0");
    }
}
