namespace Logherd.Http;

/// <summary>Storage is away or full. Nothing is wrong with the request, and it can be sent again.</summary>
internal sealed class OutageException(string message, Exception cause) : Exception(message, cause);
