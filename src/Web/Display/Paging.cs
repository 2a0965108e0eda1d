using Logherd.Web.Site;

namespace Logherd.Web.Display;

/// <summary>Which part of a long list is shown. The partial <c>_Paging</c> draws it, once the total is known.</summary>
/// <param name="Number">Counts from 1.</param>
/// <param name="Size">How many rows a page has.</param>
/// <param name="Parameter">Its name in the URL, for a page with several lists.</param>
internal sealed record Paging(int Number, int Size, string Parameter)
{
    private const int LastNumber = 1_000_000;

    public long Total { get; init; }

    /// <summary>The id of the element that a link to another page should scroll to.</summary>
    public string? Anchor { get; init; }

    public int Offset => (Number - 1) * Size;

    public bool HasNext => Offset + Size < Total;

    public static Paging From(IQueryCollection query, int size, string parameter = "page") =>
        new((int)(query.Whole(parameter, 1, LastNumber) ?? 1), size, parameter);

    public IEnumerable<T> Slice<T>(IEnumerable<T> all) => all.Skip(Offset).Take(Size);

    public string LinkTo(Links links, int number) =>
        links.With((Parameter, number == 1 ? null : number)) + (Anchor is null ? "" : $"#{Anchor}");
}
