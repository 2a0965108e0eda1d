using System.Globalization;

namespace Logherd.Commands.Remote;

internal static class QueryPath
{
    /// <summary>Adds parameters to a path, escaped. Those whose value is null are left out.</summary>
    public static string Of(string path, params IEnumerable<(string Name, object? Value)> parameters)
    {
        var pairs = parameters
            .Where(parameter => parameter.Value is not null)
            .Select(parameter => $"{Escape(parameter.Name)}={Escape(parameter.Value)}");
        var query = string.Join('&', pairs);
        return query == "" ? path : $"{path}{(path.Contains('?') ? '&' : '?')}{query}";
    }

    private static string Escape(object? value) =>
        Uri.EscapeDataString(Convert.ToString(value, CultureInfo.InvariantCulture)!);
}
