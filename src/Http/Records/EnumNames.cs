using System.Text.Json;

namespace Logherd.Http.Records;

/// <summary>The values of an enum as the API spells them, such as <c>newly_failing</c>.</summary>
internal static class EnumNames
{
    public static string Of<T>(T value)
        where T : Enum => JsonNamingPolicy.SnakeCaseLower.ConvertName(value.ToString());

    public static IEnumerable<string> All(Type type) => Enum.GetValues(type).Cast<Enum>().Select(Of);

    /// <summary>Null for a name that the enum does not have.</summary>
    public static Enum? Parse(Type type, string name) =>
        Enum.GetValues(type).Cast<Enum>().FirstOrDefault(value => Of(value) == name);
}
