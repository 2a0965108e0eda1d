namespace Logherd.Client;

public sealed partial class LogherdClient
{
    /// <summary>
    /// Follows the events of the client's project or, if it has none, of every project that it may read. Once
    /// connected, it outlasts any outage and resumes with no event lost or repeated.
    /// </summary>
    /// <param name="topic">
    /// An AMQP pattern such as <c>tests.failed.#</c>: <c>*</c> is one word, <c>#</c> any number.
    /// </param>
    /// <param name="options">Where to start, and further topics.</param>
    /// <param name="cancellationToken">Ends the subscription, as leaving the loop does.</param>
    /// <returns>The events, in order. The connection is made when the first is asked for.</returns>
    public IAsyncEnumerable<LogherdEvent> SubscribeAsync(
        string topic,
        SubscribeOptions? options = null,
        CancellationToken cancellationToken = default)
    {
        ArgumentException.ThrowIfNullOrWhiteSpace(topic);
        options ??= new SubscribeOptions();
        var subscription = new Subscription(_transport, [topic, .. options.OtherTopics], options);
        return subscription.ReadAsync(cancellationToken).Where(IsOfProject);
    }

    /// <summary>
    /// A routing key's third word is the project, with underscores for its dots. Missed events may be any project's.
    /// </summary>
    private bool IsOfProject(LogherdEvent received) =>
        string.IsNullOrEmpty(Project)
        || received.RoutingKey == "events.missed"
        || ((received.Payload.Text("project") ?? received.Payload.Text("tree")) is { } project
            ? project == Project
            : received.RoutingKey.Split('.').ElementAtOrDefault(2) == Project.Replace('.', '_'));
}
