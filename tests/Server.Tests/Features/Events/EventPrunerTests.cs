using Logherd.Features.Events;
using Microsoft.Extensions.Logging.Abstractions;

namespace Logherd.Server.Tests;

public class EventPrunerTests
{
    [Theory]
    [BothSizes]
    public async Task AWorkerThatWasNotToldOfTheBrokerKeepsTheEventsThatAConsumerHasYetToSend(Size size)
    {
        await using var storage = await TestStorage.CreateAsync(size);
        await using var database = await storage.OpenDatabaseAsync();
        using var pruner = new EventPruner(database, isBrokerUsed: false, NullLogger<EventPruner>.Instance);

        var withConsumer = await PruneAfterAsync("""
            INSERT INTO events (project_id, routing_key, payload, created_at) VALUES (1, 'a', '{}', 0), (1, 'b', '{}', 0);
            INSERT INTO processes (id, name, roles, is_consuming, seen_at) VALUES ('1', 'ci:1', 'consumer', FALSE, 0)
            """);
        var withoutBroker = await PruneAfterAsync("UPDATE processes SET is_consuming = NULL");

        Assert.Equal((2, 1), (withConsumer, withoutBroker));

        async Task<long> PruneAfterAsync(string sql)
        {
            await database.WriteAsync(session => session.ExecuteAsync(sql), default);
            await pruner.PruneAsync(default);
            return await database.ReadAsync(session => session.FindAsync<long>("SELECT COUNT(*) FROM events"), default);
        }
    }
}
