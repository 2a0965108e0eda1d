using System.Text.Json;

namespace Logherd.Http.Lists;

internal static class EnumNames
{
    /// <summary>As the API spells it: <c>newly_failing</c>.</summary>
    public static string Of<T>(T value)
        where T : struct, Enum => JsonNamingPolicy.SnakeCaseLower.ConvertName(value.ToString());
}
