using System.Globalization;
using Microsoft.AspNetCore.WebUtilities;

namespace Logherd.Commands.Remote;

internal static class QueryPath
{
    /// <summary>Adds parameters to a path, escaped. Those whose value is null are left out.</summary>
    public static string Of(string path, params IEnumerable<(string Name, object? Value)> parameters)
    {
        var given = parameters
            .Where(parameter => parameter.Value is not null)
            .Select(
                parameter => KeyValuePair.Create(
                    parameter.Name,
                    Convert.ToString(parameter.Value, CultureInfo.InvariantCulture)));
        return QueryHelpers.AddQueryString(path, given);
    }
}
