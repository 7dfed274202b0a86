-- The average potential loss after a partner-window, by band of S.
-- Figure 8 of the B-tests paper. The var `predictor` chooses the B-test.
{{ config(enabled=btests.has_input('applications')) }}

with

windows as ({{ btests.windows_by_band_of_s(ref('btests', 'btests__metrics')) }}),

observations as (
    select * from {{ ref('btests', 'int_btests__potential_losses') }}
    where loss_period_days = {{ btests.analysed_predictor().grid.loss_period_days | max }}
)

select
    windows.s_from,
    count(*) as partner_windows,
    sum(observations.potential_loss) as potential_loss,
    avg(observations.potential_loss) as avg_potential_loss
from windows
inner join observations on windows.window_key = observations.window_key
group by windows.s_from
order by windows.s_from
