namespace Logherd.Http;

/// <summary>
/// A request or message that cannot be accepted. The message names the cause and is shown to the sender.
/// </summary>
internal class ProblemException(int status, string message) : Exception(message)
{
    public int Status => status;

    /// <summary>Further members of the answer.</summary>
    public Dictionary<string, object> Extensions { get; } = [];

    public static ProblemException BadRequest(string message) => new(StatusCodes.Status400BadRequest, message);

    public static ProblemException NotFound(string message) => new(StatusCodes.Status404NotFound, message);

    public static ProblemException Conflict(string message) => new(StatusCodes.Status409Conflict, message);

    public static ProblemException TooMany(string limit) =>
        new(StatusCodes.Status429TooManyRequests, $"{limit} Try again shortly.");

    public static ProblemException TooLong(string what, int limit, string items) =>
        new(StatusCodes.Status413PayloadTooLarge, $"{what} may have at most {limit:N0} {items}.");

    public static ProblemException TooLarge(string what, long limit) =>
        new(StatusCodes.Status413PayloadTooLarge, $"{what} is larger than the limit of {limit:N0} bytes.");
}

/// <summary>A refusal that one field or parameter is to blame for.</summary>
internal sealed class InvalidFieldException(string fieldName, string problem)
    : ProblemException(StatusCodes.Status400BadRequest, $"'{fieldName}' {problem}.")
{
    public string Field => fieldName;
}

/// <summary>Storage is away or full. Nothing is wrong with the request, and it can be sent again.</summary>
internal sealed class OutageException(string message, Exception cause) : Exception(message, cause);
