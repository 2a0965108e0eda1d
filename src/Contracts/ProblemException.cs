using System.Net;

namespace Logherd.Contracts;

/// <summary>
/// A request or message that cannot be accepted. The message names the cause and is shown to the sender.
/// </summary>
internal class ProblemException(int status, string message) : Exception(message)
{
    public int Status => status;

    /// <summary>Further members of the answer.</summary>
    public Dictionary<string, object> Extensions { get; } = [];

    public static ProblemException BadRequest(string message) => new((int)HttpStatusCode.BadRequest, message);

    public static ProblemException NotFound(string message) => new((int)HttpStatusCode.NotFound, message);

    public static ProblemException Conflict(string message) => new((int)HttpStatusCode.Conflict, message);

    public static ProblemException TooMany(string limit) =>
        new((int)HttpStatusCode.TooManyRequests, $"{limit} Try again shortly.");

    public static ProblemException TooLong(string what, int limit, string items) =>
        new((int)HttpStatusCode.RequestEntityTooLarge, $"{what} may have at most {limit:N0} {items}.");

    public static ProblemException TooLarge(string what, long limit) =>
        new((int)HttpStatusCode.RequestEntityTooLarge, $"{what} is larger than the limit of {limit:N0} bytes.");
}

/// <summary>A refusal that one field or parameter is to blame for.</summary>
internal sealed class InvalidFieldException(string fieldName, string problem)
    : ProblemException((int)HttpStatusCode.BadRequest, $"'{fieldName}' {problem}.")
{
    public string Field => fieldName;
}
