using System.ComponentModel.DataAnnotations;
using Logherd.Contracts;
using Logherd.Http.Records;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.WebUtilities;

namespace Logherd.Server.Tests;

public sealed class RecordReaderTests
{
    private enum Colour
    {
        DarkRed,
        Green,
    }

    [Fact]
    public void NumbersFlagsAndTimesMayComeAsText()
    {
        var order = FromJson("""{"name": 7, "count": "3", "urgent": "true", "due_at": "2026-01-01"}""");

        Assert.Equal(("7", 3, true, "2026-01-01T00:00:00Z"), (order.Name, order.Count, order.Urgent, $"{order.DueAt}"));
    }

    [Fact]
    public void AFieldThatIsLeftOutTakesItsDefault() => Assert.Equal(1, FromJson("""{"name": "a"}""").Count);

    [Fact]
    public void ListsOfRecordsAndEnumsAreRead() => Assert.Equal(
        [new Part(Colour.DarkRed), new Part(Colour.Green)],
        FromJson("""{"name": "a", "parts": [{"colour": "dark_red"}, {"colour": "green"}]}""").Parts);

    [Theory]
    [InlineData("""{"name": "a"}""", "stored")]
    [InlineData("""{"name": "a", "note": null}""", null)]
    [InlineData("""{"name": "a", "note": "new"}""", "new")]
    public void APatchKeepsClearsOrReplaces(string json, string? expected) =>
        Assert.Equal(expected, FromJson(json).Note.Or("stored"));

    [Theory]
    [InlineData("""{}""", "'name' is required.")]
    [InlineData("""{"name": "  "}""", "'name' is required.")]
    [InlineData("""{"name": "too long"}""", "'name' must have at most 5 characters.")]
    [InlineData("""{"name": "a", "count": 11}""", "'count' must be from 1 to 10.")]
    [InlineData("""{"name": "a", "count": 99999999999}""", "'count' is too large.")]
    [InlineData(
        """{"name": "a", "parts": [{"colour": "blue"}]}""", "'parts[0].colour' must be one of dark_red, green.")]
    [InlineData("""{"name": "a", "nmae": "b"}""", "'nmae' is not a known field")]
    public void ARefusalNamesTheField(string json, string message) =>
        Assert.StartsWith(message, Assert.Throws<InvalidFieldException>(() => FromJson(json)).Message);

    [Fact]
    public void AQueryStringGivesTheSameRecordAndLeavesOtherParametersAlone() => Assert.Equal(
        FromJson("""{"name": "a", "count": 2, "urgent": true}"""), FromQuery("name=+a+&count=2&urgent=on&limit=5"));

    [Fact]
    public void AParameterThatIsGivenTwiceIsRefused() => Assert.Equal(
        "'name' is given more than once.",
        Assert.Throws<InvalidFieldException>(() => FromQuery("name=a&name=b")).Message);

    private static Order FromJson(string json) => JsonInput.Parse(Samples.Utf8(json)).Read<Order>();

    private static Order FromQuery(string query) => new QueryCollection(QueryHelpers.ParseQuery(query)).Read<Order>();

    private sealed record Part(Colour Colour);

    private sealed record Order(
        [MaxLength(5)] string Name,
        Patch<string?> Note,
        Timestamp? DueAt,
        List<Part>? Parts,
        [Range(1, 10)] int Count = 1,
        bool Urgent = false);
}
