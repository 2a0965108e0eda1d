using Logherd.Consumers.Amqp;
using Logherd.Formats;
using Logherd.Server.Settings;

namespace Logherd.Server.Tests;

public sealed class SettingDefaultTests
{
    [Fact]
    public void ASettingThatIsNotGivenHasTheDefaultOfItsDefinition()
    {
        var settings = ServerSettings.From(new SettingValues());

        Assert.Equal((Roles.All, TimeSpan.FromSeconds(30)), (settings.Roles, settings.LeaseTime));
        Assert.Equal((8L << 30, TimeSpan.FromHours(24)), (settings.Blobs.MaxBytes, settings.Notify.MaxAge));
    }

    [Fact]
    public void TheServerTakesAsLargeALogAsTheParseCommandDoes() =>
        Assert.Equal(new ParseOptions().MaxBytes, ServerSettings.From(new SettingValues()).Parse.MaxBytes);

    [Fact]
    public void EventsNameTheSameExchangesWithABrokerAsWithout()
    {
        var given = new SettingValues();
        given.Set(KnownSettings.Amqp, "--amqp", ["amqp://127.0.0.1"]);

        Assert.Equal(AmqpOptions.DefaultExchanges, ServerSettings.From(given).Amqp!.PublishedOn);
    }
}
