-- One row: the run that was activated last. The BI views show its rows of the kept tables, so one new activation
-- switches them all at once. Until there is one, they show the manual triggers' rows.
{{ config(enabled=btests.has_input('applications')) }}

with

latest as (
    select run_id from {{ btests.from_view(ref('btests', 'store_btests__activations')) }}
    order by activation_number desc
    limit 1
)

select coalesce(max(run_id), '{{ btests.untuned_key() }}') as run_key from latest
