namespace Logherd.Formats;

/// <summary>A note that a job printed for people to see, with <c>TinderboxPrint</c>.</summary>
/// <param name="ContentType"><c>link</c>, <c>raw_html</c> (untrusted markup) or <c>TalosResult</c> (JSON).</param>
/// <param name="Title">Null where the job gave none.</param>
/// <param name="Value">The text, markup or JSON.</param>
/// <param name="Url">Where a link leads.</param>
internal sealed record JobDetail(string ContentType, string? Title, string Value, string? Url);
