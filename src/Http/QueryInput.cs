using System.Globalization;
using Microsoft.Extensions.Primitives;

namespace Logherd.Http;

/// <summary>Reads the parameters of a query string. A refusal names the parameter.</summary>
internal static class QueryInput
{
    public const int MaxLength = 1000;

    public static string? Text(this IQueryCollection query, string name, int maxLength = MaxLength)
    {
        if (query[name].Count > 1)
        {
            throw new InvalidFieldException(name, "is given more than once");
        }

        var text = query[name].ToString().Trim();
        if (text.Length > maxLength)
        {
            throw new InvalidFieldException(name, $"must have at most {maxLength} characters");
        }

        return text == "" ? null : StoredText.Clean(text);
    }

    public static string RequiredText(this IQueryCollection query, string name, int maxLength = MaxLength) =>
        query.Text(name, maxLength) ?? throw new InvalidFieldException(name, "is required");

    public static long? Time(this IQueryCollection query, string name) =>
        query.Text(name) is { } text ? ParseTime(name, text) : null;

    public static long? Whole(this IQueryCollection query, string name, long min, long max)
    {
        if (query.Text(name) is not { } text)
        {
            return null;
        }

        return long.TryParse(text, CultureInfo.InvariantCulture, out var number) && number >= min && number <= max
            ? number
            : throw new InvalidFieldException(name, WholeRule(min, max));
    }

    public static string WholeRule(long min, long max) =>
        $"must be a whole number{(min == long.MinValue ? "" : $" from {min}")}{(max == long.MaxValue ? "" : $" to {max}")}";

    public static bool Flag(this IQueryCollection query, string name) =>
        query.Text(name) is { } text && ParseFlag(name, text);

    public static void AllowOnly(this IQueryCollection query, params string[] names)
    {
        if (query.Keys.FirstOrDefault(name => !names.Contains(name)) is { } unknown)
        {
            throw new InvalidFieldException(
                unknown,
                $"is not a parameter of this route; it takes {string.Join(", ", names)}");
        }
    }

    /// <summary>Those of some parameters that have a value. A form sends its empty fields too.</summary>
    public static IQueryCollection Filled(this IQueryCollection query, params IEnumerable<string> names) =>
        new QueryCollection(names
            .Where(name => query.Text(name) is not null)
            .ToDictionary(name => name, name => new StringValues(query.Text(name))));

    public static long ParseTime(string name, string text) =>
        StoredTime.Parse(text) ?? throw new InvalidFieldException(name, StoredTime.Rule);

    public static bool ParseFlag(string name, string text) => text.ToLowerInvariant() switch
    {
        "true" or "yes" or "on" or "1" => true,
        "false" or "no" or "off" or "0" => false,
        _ => throw new InvalidFieldException(name, "must be true or false"),
    };
}
